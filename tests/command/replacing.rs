//! Replacing a file changes its content, and nothing else.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

const NOBODY: u32 = 65534;

/// A folder that holds `a.edn`, and the command where any user can run it.
struct Home {
    folder: tempfile::TempDir,
    file: PathBuf,
    is_root: bool,
}

impl Home {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("conf/a.edn");
        fs::create_dir(file.parent().unwrap()).unwrap();
        fs::write(&file, "{:a 1000}").unwrap();
        // Copied in this process, the file could be held open by another test's child, and not run.
        let mut copy = Command::new("cp");
        assert!(
            copy.arg(env!("CARGO_BIN_EXE_notations"))
                .arg(folder.path())
                .status()
                .unwrap()
                .success()
        );
        let is_root = fs::metadata(&file).unwrap().uid() == 0;
        let home = Self { folder, file, is_root };
        home.chmod("", 0o755);
        home.chmod("conf", 0o777);
        home
    }

    fn chmod(&self, path: &str, mode: u32) {
        fs::set_permissions(self.folder.path().join(path), Permissions::from_mode(mode)).unwrap();
    }

    fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(self.folder.path());
        shell
    }

    /// Sets `a` as a user with no privileges, and returns the exit code.
    fn set(&self, value: &str) -> i32 {
        let mut shell = self.shell(&format!("./notations set conf/a.edn a {value} 2>/dev/null"));
        if self.is_root {
            shell.uid(NOBODY).gid(NOBODY);
        }
        shell.status().unwrap().code().unwrap()
    }

    #[track_caller]
    fn assert_holds(&self, text: &str) {
        assert_eq!(fs::read_to_string(&self.file).unwrap(), text);
        assert_eq!(fs::read_dir(self.file.parent().unwrap()).unwrap().count(), 1);
    }
}

#[test]
fn a_second_hard_link_sees_the_new_text() {
    let home = Home::new();
    let link = home.folder.path().join("link");
    fs::hard_link(&home.file, &link).unwrap();
    home.chmod("link", 0o666);
    for value in ["2", "30000000"] {
        assert_eq!(home.set(value), 0);
        assert_eq!(fs::read_to_string(&link).unwrap(), format!("{{:a {value}}}"));
    }
    home.assert_holds("{:a 30000000}");
}

#[test]
fn the_owner_and_the_group_stay() {
    let home = Home::new();
    if home.is_root {
        chown(&home.file, Some(1234), Some(5678)).unwrap();
    }
    home.chmod("conf/a.edn", 0o666);
    let rights = || fs::metadata(&home.file).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = rights();
    assert_eq!((home.set("2"), rights()), (0, before));
    notations::to_path(&home.file, &3).unwrap();
    assert_eq!(rights(), before);
    home.assert_holds("3\n");
}

#[test]
fn a_file_that_may_not_be_written_is_rejected() {
    let home = Home::new();
    home.chmod("conf/a.edn", 0o444);
    assert_eq!(home.set("2"), 2);
    home.assert_holds("{:a 1000}");
}

#[test]
fn a_file_in_a_folder_that_may_not_be_written_is_changed() {
    let home = Home::new();
    home.chmod("conf/a.edn", 0o666);
    home.chmod("conf", 0o555);
    let code = home.set("2");
    home.chmod("conf", 0o755);
    assert_eq!(code, 0);
    home.assert_holds("{:a 2}");
}

#[cfg(target_os = "linux")]
#[test]
fn extended_attributes_and_the_acl_stay_and_none_is_inherited() {
    const ACCESS: &str = "system.posix_acl_access";
    // The owner, user 1234, the group, the mask and the others, as Linux stores them.
    let entries = [(1u16, 6u16, !0u32), (2, 4, 1234), (4, 0, !0), (0x10, 4, !0), (0x20, 0, !0)];
    let mut acl = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        acl.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    let home = Home::new();
    let inode = || fs::metadata(&home.file).unwrap().ino();
    xattr::set(home.file.parent().unwrap(), "system.posix_acl_default", &acl).unwrap();
    xattr::set(&home.file, "user.origin", b"vault").unwrap();
    notations::to_path(&home.file, &2).unwrap();
    assert_eq!(xattr::get(&home.file, ACCESS).unwrap(), None);

    xattr::set(&home.file, ACCESS, &acl).unwrap();
    let before = inode();
    notations::to_path(&home.file, &3).unwrap();
    assert_ne!(inode(), before, "the file must still be replaced at once");
    assert_eq!(xattr::get(&home.file, ACCESS).unwrap(), Some(acl));
    assert_eq!(xattr::get(&home.file, "user.origin").unwrap().unwrap(), b"vault");
}

#[test]
#[ignore = "needs the right to make a mount namespace"]
fn a_file_that_is_mounted_by_itself_is_changed() {
    let home = Home::new();
    let script = "touch b.edn; unshare -m sh -c 'mount --bind conf/a.edn b.edn && ./notations set b.edn a 2'";
    assert!(home.shell(script).status().unwrap().success());
    home.assert_holds("{:a 2}");
}

#[test]
fn standard_output_is_written_to_and_never_replaced() {
    let home = Home::new();
    for (target, redirection) in
        [("/dev/stdout", ">"), ("/dev/fd/1", ">>"), ("/dev/fd/3", "3>>log >>")]
    {
        let convert = format!("./notations convert conf/a.edn --to edn -o {target}");
        let script = format!(": >log; {{ echo before; {convert}; echo after; }} {redirection}log");
        assert!(home.shell(&script).status().unwrap().success());
        let log = fs::read_to_string(home.folder.path().join("log")).unwrap();
        assert_eq!(log, "before\n{:a 1000}\nafter\n", "{target}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_in_a_folder_named_fd_is_replaced_like_any_other() {
    let folder = tempfile::tempdir_in("/dev/shm").unwrap();
    fs::create_dir(folder.path().join("fd")).unwrap();
    fs::write(folder.path().join("fd/a.edn"), "{:a 1}").unwrap();
    assert_eq!(super::run_in(folder.path(), "set fd/a.edn a 2", "").0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("fd/a.edn")).unwrap(), "{:a 2}");
}

#[test]
fn an_interrupted_write_leaves_no_temporary_file() {
    let hangup = cfg!(target_os = "linux").then_some(("HUP", 1));
    for (signal, number) in [("INT", 2), ("TERM", 15)].into_iter().chain(hangup) {
        // A background job ignores SIGINT, and its children would too. They do not inherit a handler.
        signal_hook::flag::register_conditional_default(number, std::sync::Arc::new(true.into()))
            .unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut child = super::spawn(folder.path(), "convert --from edn --stream -o out.json");
        let (_input, files) = (child.stdin.take(), || fs::read_dir(&folder).unwrap().count());
        while files() == 0 {
            std::thread::yield_now();
        }
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        let status = child.wait().unwrap();
        assert_eq!(
            (std::os::unix::process::ExitStatusExt::signal(&status), files()),
            (Some(number), 0)
        );
    }
}

#[test]
fn parallel_edits_all_take_effect() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.edn");
    std::fs::write(&path, "[]").unwrap();
    let children = Vec::from_iter(
        (0..80).map(|number| crate::spawn(folder.path(), &format!("append a.edn . {number}"))),
    );
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    let mut stored: Vec<u8> = notations::from_path(&path).unwrap();
    stored.sort_unstable();
    assert_eq!(stored, Vec::from_iter(0..80));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_hangup_that_is_ignored_does_not_stop_a_write() {
    let folder = tempfile::tempdir().unwrap();
    let script = "trap '' HUP; exec \"$0\" convert --from edn --stream -o out.json";
    let mut child = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_notations")])
        .current_dir(&folder)
        .stdin(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    while fs::read_dir(&folder).unwrap().count() == 0 {
        std::thread::yield_now();
    }
    Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]).status().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(100));
    assert!(child.wait().unwrap().success() && folder.path().join("out.json").exists());
}
