use pushpull_kernel::Cancel;
use pushpull_lang::{Evaluator, Options};

use super::Renderer;

#[test]
fn a_cancelled_run_is_drawn_with_colour_only_if_asked() {
    let (script, cancel) = ("print 1", Cancel::default());
    cancel.cancel();
    let run = Evaluator::default().run(script, &Options::default(), &cancel);
    let draw = |colour| Renderer { colour, ..Renderer::new("a.pp".as_ref(), script) }.diagnostic(&run.diagnostics[0]);
    let expected = "\
error[cancelled]: the run was stopped
   ╭─[ a.pp:1:1 ]
   │
 1 │ print 1
   │ ───┬───
   │    ╰───── in this statement
───╯
";
    assert_eq!(draw(false), expected);
    assert!(draw(true).starts_with("\u{1b}[31merror[cancelled]"));
}
