//! The command line.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use pushpull_lang::{Code, Diagnostic, Options};

use crate::{json, render, script};

/// Change STEP parts from a script, with the fillets following.
#[derive(Debug, Parser)]
#[command(
    version,
    args_conflicts_with_subcommands = true,
    after_help = "\
Examples:
  pushpull info bracket.step               list its holes and fillets, with selectors
  pushpull run taller.pp --set lift=10mm   make the edits and save
  pushpull watch taller.pp                 do so whenever a file changes
  pushpull view taller.pp --edit           drag faces in the browser, and the script follows
  pushpull diff old.step new.step          say what changed
  pushpull bracket.step                    try edits one line at a time"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// With no command, start the REPL on this part or script
    #[arg(value_name = "PART|SCRIPT", value_parser = PathBufValueParser::new().try_map(file_not_command))]
    pub start: Option<PathBuf>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run a script and save its files
    #[command(after_help = "\
Examples:
  pushpull run taller.pp
  pushpull run taller.pp --set lift=10mm --set out=tall.step
  pushpull run taller.pp --json")]
    Run(RunArgs),
    /// Run a script without saving anything
    #[command(after_help = "Example:\n  pushpull check taller.pp --json")]
    Check(RunArgs),
    /// List a part's solids, size, holes and fillets, each with a selector to paste
    #[command(after_help = "Example:\n  pushpull info bracket.step")]
    Info {
        /// A STEP or IGES file
        part: PathBuf,
        /// Print one JSON object on stdout, also on failure
        #[arg(long)]
        json: bool,
    },
    /// Run a script again whenever it, or a file that it loads, changes
    #[command(after_help = "Example:\n  pushpull watch taller.pp --set lift=10mm")]
    Watch(WatchArgs),
    /// Show a script or a part in the browser; with --edit, dragging a face writes a line of the script
    #[command(mut_arg("path", |path| path.value_name("SCRIPT|PART").help("A .pp script, or a STEP or IGES part")), after_help = "\
Examples:
  pushpull view bracket.step                      click a face for its selector
  pushpull view taller.pp --port 8080 --no-open   step through the edits
  pushpull view taller.pp --edit                  drag faces, and the script follows
  pushpull view bracket.step --edit taller.pp     start a new script that way")]
    View(ViewArgs),
    /// Say what changed between two parts, or between the results of two scripts
    #[command(
        override_usage = "pushpull diff [OPTIONS] <OLD> <NEW>",
        after_help = "\
The exit status is 0 if they have the same shape, 1 if not, and 2 on an error.

Examples:
  pushpull diff old.step new.step
  pushpull diff old.step new.igs --picture change.png

For `git diff`:
  git config diff.pushpull.command 'pushpull diff --'
  printf '*.%s diff=pushpull\\n' step stp igs iges >> .gitattributes"
    )]
    Diff(DiffArgs),
    /// Enter statements one at a time, with undo
    #[command(after_help = "\
Examples:
  pushpull repl bracket.step           load a part first
  pushpull repl taller.pp              continue from the end of a script
  echo holes | pushpull bracket.step   `repl` may be left out, and input piped")]
    Repl {
        /// A part to load, or a .pp script to continue
        #[arg(value_name = "PART|SCRIPT")]
        start: Option<PathBuf>,
    },
    /// Tidy the spacing and indentation of scripts
    #[command(after_help = "Examples:\n  pushpull fmt taller.pp\n  pushpull fmt --check *.pp")]
    Fmt(FmtArgs),
    /// Serve an editor over the Language Server Protocol, on stdin and stdout
    #[command(
        after_help = "Example, for Helix:\n  [language-server.pushpull]\n  command = \"pushpull\"\n  args = [\"lsp\"]"
    )]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Changes nothing either, since the server ends when the editor closes its input
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<u32>,
    },
    /// Print a tab-completion script for a shell
    #[command(after_help = "\
Examples:
  pushpull completions bash > ~/.local/share/bash-completion/completions/pushpull
  pushpull completions fish > ~/.config/fish/completions/pushpull.fish
  pushpull completions zsh > ~/.zfunc/_pushpull")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub script: ScriptArgs,
    /// Print one JSON object on stdout, also on failure
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
#[command(group(clap::ArgGroup::new("page").args(["port", "no_open"]).multiple(true).requires("view")))]
pub struct WatchArgs {
    #[command(flatten)]
    pub script: ScriptArgs,
    /// Show each run in the browser too
    #[arg(long)]
    pub view: bool,
    #[command(flatten)]
    pub page: PageArgs,
}

#[derive(Debug, Args)]
pub struct ViewArgs {
    #[command(flatten)]
    pub script: ScriptArgs,
    /// Let the page change the script. The files that the script saves are still not written
    #[arg(long)]
    pub edit: bool,
    /// With --edit and a part, the .pp script to start
    #[arg(value_name = "NEW_SCRIPT", index = 2, requires = "edit")]
    pub new_script: Option<PathBuf>,
    #[command(flatten)]
    pub page: PageArgs,
}

#[derive(Debug, Args)]
#[command(group(clap::ArgGroup::new("page").args(["port", "no_open"]).multiple(true).requires("view")))]
pub struct DiffArgs {
    /// The old and the new STEP or IGES part or .pp script, or the arguments that git gives an external diff
    #[arg(value_name = "OLD NEW", required = true)]
    pub files: Vec<std::ffi::OsString>,
    /// Print one JSON object on stdout, also on failure
    #[arg(long, conflicts_with = "view")]
    pub json: bool,
    /// Save a picture of both, with the changes in colour
    #[arg(long, value_name = "FILE.png", value_parser = PathBufValueParser::new().try_map(picture_path))]
    pub picture: Option<PathBuf>,
    /// Show the changes in the browser too
    #[arg(long)]
    pub view: bool,
    #[command(flatten)]
    pub page: PageArgs,
}

/// How the browser view is served.
#[derive(Debug, Default, Args)]
pub struct PageArgs {
    /// The port of the page on 127.0.0.1; any free one by default
    #[arg(long)]
    pub port: Option<u16>,
    /// Print the page's address without opening a browser
    #[arg(long)]
    pub no_open: bool,
}

#[derive(Debug, Args)]
pub struct FmtArgs {
    /// The .pp scripts to change in place; `-` reads stdin and writes stdout
    #[arg(value_name = "SCRIPT", required = true)]
    pub scripts: Vec<PathBuf>,
    /// Change nothing, and fail if any script would change
    #[arg(long)]
    pub check: bool,
}

/// What every command that evaluates a script takes.
#[derive(Debug, Args)]
pub struct ScriptArgs {
    /// The .pp script; its paths are relative to its folder
    #[arg(value_name = "SCRIPT")]
    pub path: PathBuf,
    /// Override a `param`, as in --set lift=10mm
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Let `save` replace a file that the script loads
    #[arg(long)]
    pub overwrite_input: bool,
}

impl ScriptArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.folder = script::folder_of(&self.path).to_owned();
        options.overrides.clone_from(&self.set);
        options.overwrite_input = self.overwrite_input;
        options
    }
}

/// The command line, or the end of the process: with the help that was asked for, or with what is wrong.
pub fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        let text = error.to_string();
        let Some(text) = text.strip_prefix("error: ") else { error.exit() };
        let mut paragraphs = text.split("\n\n").map(|lines| Vec::from_iter(lines.split_whitespace()).join(" "));
        let mut usage = Diagnostic::new(Code::Usage, paragraphs.next().unwrap_or_default());
        let hints = paragraphs.filter(|paragraph| !paragraph.starts_with("For more"));
        usage.helps.extend(hints.map(|hint| hint.trim_start_matches("tip: ").replace("Usage:", "write")));
        usage.helps.push("see `--help`".into());
        if std::env::args_os().any(|argument| argument == "--json") {
            render::print(&format!("{}\n", json::failure(&usage)));
        }
        render::complain(&render::without_script(&usage, render::has_colour()));
        std::process::exit(error.exit_code())
    })
}

pub fn completions(shell: clap_complete::Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pushpull", &mut script);
    render::print(&String::from_utf8_lossy(&script));
    ExitCode::SUCCESS
}

/// A bare word that names no file is more likely a misspelt command.
fn file_not_command(path: PathBuf) -> Result<PathBuf, String> {
    if path.extension().is_some() || path.exists() {
        return Ok(path);
    }
    let commands = Vec::from_iter(Cli::command().get_subcommands().map(|command| command.get_name().to_owned()));
    Err(format!("it is not a file or a command; the commands are {}", commands.join(", ")))
}

/// Only a `.png` path is taken, so that a mix-up of the arguments cannot replace a part with a picture.
fn picture_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    if is_png { Ok(path) } else { Err("a picture's name must end in .png") }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in lift=10mm")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}
