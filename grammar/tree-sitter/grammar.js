/**
 * The .pp language; see ../pushpull.ebnf.
 *
 * Every statement begins with a keyword that cannot go on from an expression, so line breaks are plain white space
 * here. A loop is its first line, its statements and its closing brace side by side, as in the product's own tree.
 */

/// <reference types="tree-sitter-cli/dsl" />

const WORD_UNITS = ["mm", "cm", "m", "um", "µm", "μm", "in", "thou", "deg", "rad"];

/** @type {(operand: RuleOrLiteral, operator: RuleOrLiteral) => Rule} */
const chain = (operand, operator) => prec.right(seq(operand, repeat1(prec.right(seq(operator, operand)))));

/** @type {(item: RuleOrLiteral) => Rule} */
const commas = (item) => seq(item, repeat(seq(",", item)));

/** @type {(operand: RuleOrLiteral, margin: RuleOrLiteral) => Rule} */
const comparison = (operand, margin) =>
  prec.right(seq(operand, choice("==", "!=", "<", "<=", ">", ">="), operand, optional(seq("within", margin))));

/** @type {(...alternatives: RuleOrLiteral[]) => Rule} */
const longest = (...alternatives) => prec.right(choice(...alternatives));

/** @type {(words: string, value: Rule) => Rule} */
const clause = (words, value) => seq(...words.split(" "), field(words.replace("to ", ""), value));

// These keywords stand where a value may begin, and there they can also be names.
const PICKS = ["face", "edge", "feature"];
const ADDING_VERBS = ["fillet", "chamfer", "drill", "copy"];

const sign = choice("+", "-", "−");

module.exports = grammar({
  name: "pushpull",

  extras: ($) => [/[\s\u00a0\ufeff\u200b]/, $.comment],

  word: ($) => $.name,

  conflicts: ($) => [[$._addition, $._keyword_as_name]],

  rules: {
    script: ($) => repeat($._statement),
    _statement: ($) =>
      choice($.load, $.save, $.definition, $.default_scheme, $.assert, $.print, $.edit, $.named_edit, $._loop),

    _loop: ($) => seq($.loop_start, repeat($._statement), $.loop_end),
    loop_start: ($) => seq("for", field("name", $.name), "in", field("over", $._expression), "{"),
    loop_end: () => "}",

    load: ($) => seq("load", $._expression),
    save: ($) => seq("save", $._expression),
    definition: ($) => seq(choice($._let, seq("param", field("name", $.name), "=")), field("value", $._expression)),
    _let: ($) => seq("let", field("name", $.name), "="),
    default_scheme: ($) => seq("scheme", $.scheme, optional(seq("keeping", "chamfers"))),
    assert: ($) => seq("assert", $._expression),
    print: ($) => seq("print", commas($._expression)),

    edit: ($) => seq(optional("probe"), choice($._change, $._addition), repeat($._option)),
    named_edit: ($) => seq($._let, $._addition, repeat($._option)),
    _change: ($) => {
      const [faces, value] = [field("faces", $._expression), $._expression];
      const through = optional(clause("through", value));
      return choice(
        seq("translate", faces, clause("by", value), optional(clause("along", value))),
        seq("translate", faces, clause("along", value), clause("until", value)),
        seq("rotate", faces, clause("by", value), clause("about", value), through),
        seq(choice("pull", "push"), faces, clause("by", value)),
        seq(
          "resize",
          faces,
          choice(...["radius", "diameter", "depth", "width"].map((it) => clause(`to ${it}`, value))),
        ),
        seq("remove", faces),
        seq("draft", faces, clause("by", value), clause("from", value), through),
        seq("replace", faces, clause("with", value)),
        seq("mirror", faces, clause("across", value), through),
        seq("scale", faces, clause("by", value), optional(clause("about", value))),
        seq("detach", faces),
      );
    },
    _addition: ($) => {
      const [faces, edges, value] = [field("faces", $._expression), field("edges", $._expression), $._expression];
      const through = optional(clause("through", value));
      const way = choice(clause("along", value), seq(clause("about", value), through));
      const bore = seq(optional(clause("along", value)), optional(clause("to depth", value)));
      return choice(
        seq("fillet", edges, clause("to radius", value)),
        seq("chamfer", edges, clause("by", value)),
        seq("drill", clause("diameter", value), clause("at", value), bore),
        seq("copy", faces, clause("by", value), optional(way), optional(clause("times", value))),
        seq("copy", faces, clause("across", value), through),
      );
    },
    _option: ($) =>
      choice(seq("using", $.scheme), seq("keeping", choice("topology", "chamfers")), seq("skipping", "failures")),
    scheme: ($) => seq(choice("auto", "none", seq("ring", $._expression), $._expression), optional("resizing")),

    _expression: ($) => choice($._conjunction, $.or),
    or: ($) => chain($._conjunction, "or"),
    _conjunction: ($) => choice($._negation, $.and),
    and: ($) => chain($._negation, "and"),
    _negation: ($) => choice($._comparison, $.not),
    not: ($) => seq("not", $._comparison),
    _comparison: ($) => choice($._union, $.comparison),
    comparison: ($) => comparison($._union, $._sum),
    _union: ($) => choice($._common, $.union),
    union: ($) => chain($._common, choice("|", "except")),
    _common: ($) => choice($._filtered, $.common),
    common: ($) => chain($._filtered, "&"),
    _filtered: ($) => choice($._sum, $.filtered),
    filtered: ($) => seq($._sum, repeat1($.filter)),

    filter: ($) =>
      longest(
        seq(choice("facing", seq("parallel", "to")), $._sum, optional(seq("within", $._sum))),
        seq(choice("farthest", "nearest", "inside", "touching", "named", "of"), $._sum),
        seq(choice(seq("tangent", "to"), seq("coaxial", "with"), seq("coplanar", "with"), seq("of", "solid")), $._sum),
        "largest",
        "smallest",
        seq("where", $._condition),
      ),
    _condition: ($) => longest($._all, alias($.any_test, $.or)),
    any_test: ($) => chain($._all, "or"),
    _all: ($) => longest($._test, alias($.every_test, $.and)),
    every_test: ($) => chain($._test, "and"),
    _test: ($) => choice($._measure, alias($.failed_test, $.not)),
    failed_test: ($) => seq("not", $._measure),
    _measure: ($) => longest($._sum, alias($.compared_sums, $.comparison)),
    compared_sums: ($) => comparison($._sum, $._sum),

    _sum: ($) => choice($._product, $.sum),
    sum: ($) => chain($._product, sign),
    _product: ($) => choice($._signed, $.product),
    product: ($) => chain($._signed, choice("*", "/")),
    _signed: ($) => choice($._power, $.signed),
    signed: ($) => seq(sign, $._power),
    _power: ($) => choice($._atom, $.power),
    power: ($) => seq($._atom, "^", choice($._atom, alias($.signed_atom, $.signed))),
    signed_atom: ($) => seq(sign, $._atom),

    _atom: ($) => choice($._value, $.pick),
    pick: ($) => prec(1, seq(choice(seq(choice(...PICKS), "at"), seq("face", "id")), $._value)),
    _value: ($) => choice($._plain, $.members),
    members: ($) => seq($._plain, repeat1(seq(".", alias($.name, $.member)))),
    _plain: ($) => choice($.quantity, $.string, $.name, $._keyword_as_name, $.call, $.brackets, $.list),
    _keyword_as_name: ($) => choice(...[...PICKS, ...ADDING_VERBS].map((word) => alias(word, $.name))),
    list: ($) => seq("[", optional(seq(commas($._expression), optional(","))), "]"),
    call: ($) => seq(alias($.name, $.function), $._list),
    brackets: ($) => $._list,
    _list: ($) => seq("(", optional(seq(commas($._expression), optional(","))), ")"),

    quantity: ($) => seq($.number, optional($.unit)),
    number: () => /(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?/,
    unit: () => choice(...WORD_UNITS, "°", "º", "%", token(seq(choice(...WORD_UNITS), /\^\d+|[²³]/))),
    string: () => /("[^"\r\n]*")+/,
    name: () => /[\p{L}_][\p{L}\p{Nd}\p{Mn}_]*/u,
    comment: () => /#[^\r\n]*/,
  },
});
