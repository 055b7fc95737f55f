//! `mutengine review`, in tmux.

use crate::support::{Project, wait_until};

/// A tmux server of the test's own.
struct Screen<'a>(&'a Project);

impl Screen<'_> {
    fn press(&self, keys: &str, expected: &str) -> String {
        self.0.shell(&format!("tmux -S ../tmux send-keys {keys}"));
        let shown = || self.0.shell("tmux -S ../tmux capture-pane -p");
        wait_until(&format!("the screen shows `{expected}`"), || shown().contains(expected));
        shown()
    }
}

impl Drop for Screen<'_> {
    fn drop(&mut self) {
        self.0.try_shell("tmux -S ../tmux kill-server");
    }
}

#[test]
fn survivors_are_browsed_filtered_edited_retested_and_accepted() {
    let project = Project::calc();
    project.run("--operators arithmetic,relational,number");
    project.mutengine("review").exits(2).says("needs a terminal");
    project.write("../editor", "#!/bin/sh\necho \"$1 ${2##*/}\" >> $OUTSIDE/opened\ncase $2 in *test_*) echo '    assert is_adult(18)' >> \"$2\";; esac\n");
    project.shell("chmod +x ../editor; SHELL=/bin/sh VISUAL=$OUTSIDE/editor tmux -u -f /dev/null -S ../tmux new-session -d -x 110 -y 30 'mutengine review; sleep 600'");
    let screen = Screen(&project);
    let shown = screen.press("''", "Run by 1");
    assert!(
        shown.contains("Survivor 1 of 4")
            && shown.lines().any(|line| line.contains("age >= 18") && line.contains("age > 18")),
        "{shown}"
    );
    screen.press("e t r", ": killed.");
    assert_eq!(project.read("../opened"), "+6 calc.py\n+8 test_calc.py\n");
    screen.press("j s", "Survivor 3 of 4");
    screen.press("/ arithm Enter", "Survivor 1 of 1");
    screen.press("a 'dead code' Enter", "Accepted");
    screen.press("q", "1 now detected, 1 accepted, 2 left");
    project.report().expect(&[(">= -> >", "killed"), ("* -> /", "accepted")]);
}
