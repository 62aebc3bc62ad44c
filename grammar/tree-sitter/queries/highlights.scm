; A later pattern overrides an earlier one.

(name) @variable

((name) @type.builtin
  (#match? @type.builtin "^(faces|planes|cylinders|cones|spheres|tori|freeform|holes|bosses|fillets|chamfers|counterbores|countersinks|teardrops|slots|pockets|pads|edges|solids)$"))

((name) @constant.builtin
  (#match? @constant.builtin "^(x|y|z|true|false)$"))

(function) @function.builtin
(member) @variable.member
(number) @number
(unit) @type
(string) @string
(comment) @comment

[
  "load" "save" "let" "param" "scheme" "probe" "assert" "print" "for" "in"
  "translate" "rotate" "pull" "push" "resize" "remove" "draft" "replace"
  "fillet" "chamfer" "drill" "copy" "mirror" "scale" "detach"
  "by" "along" "until" "about" "through" "to" "radius" "diameter" "depth" "width" "from" "across" "times"
  "using" "keeping" "topology" "chamfers" "skipping" "failures" "resizing" "ring" "none" "auto"
] @keyword

[
  "face" "edge" "feature" "at" "id"
  "facing" "parallel" "farthest" "nearest" "largest" "smallest" "inside" "where"
  "touching" "tangent" "coaxial" "coplanar" "with" "named" "of" "solid"
  "and" "or" "not" "except" "within"
] @keyword.operator

["=" "==" "!=" "<" "<=" ">" ">=" "+" "-" "−" "*" "/" "^" "|" "&"] @operator

["(" ")" "[" "]" "{" (loop_end)] @punctuation.bracket

["," "."] @punctuation.delimiter
