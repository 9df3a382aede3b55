//! `farm`, on a real Slurm.

use std::process::{Child, Stdio};

use super::*;

struct Cluster {
    keeper: Child,
    sandbox: Sandbox,
}

impl Cluster {
    fn start() -> Self {
        let sandbox = Sandbox::with("clip.yaml", CLIP);
        let mut keeper = sandbox.command(
            "unshare",
            "--map-user=1 --map-group=1 --keep-caps --net --pid --mount-proc --fork --kill-child sh",
        );
        keeper.arg(repository("tests/cli/cluster.sh"));
        let cluster = Self { keeper: keeper.stdin(Stdio::piped()).spawn().unwrap(), sandbox };
        eventually("the cluster", || {
            cluster.sandbox.path("cluster/slurmd.log").exists()
                && cluster.run("sinfo", "-h -o %t").stdout == "idle\n"
        });
        cluster
    }

    /// On the cluster's network.
    fn run(&self, program: &str, line: &str) -> Outcome {
        let mut command = self.sandbox.command(
            "nsenter",
            &format!("--target {} --user --net --preserve-credentials", self.keeper.id()),
        );
        let command = command.arg(program).args(self.sandbox.command(program, line).get_args());
        Outcome::of(command.env("SLURM_CONF", self.sandbox.path("cluster/slurm.conf")))
    }

    fn succeed(&self, program: &str, line: &str) -> String {
        let outcome = self.run(program, line);
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        outcome.stdout + &outcome.stderr
    }

    fn drain(&self) {
        eventually("an empty queue", || self.succeed("squeue", "-h").is_empty());
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // This closes its input first.
        let _ = self.keeper.wait();
    }
}

#[test]
fn with_a_task_cancelled_and_submitted_again_it_gives_the_bytes_of_one_render() {
    let cluster @ Cluster { sandbox, .. } = &Cluster::start();
    let name = AWKWARD_NAMES.join(" ");
    let (folder, flags) = (name.replace(' ', "~"), "--size 120x80 --seed 3 --transparent");
    let line = format!("farm clip.yaml -o {folder}/{folder}.mov {flags} --chunk 2");
    std::fs::create_dir(sandbox.path(&name)).unwrap();

    let said = cluster.succeed(FLAMEREEL, &format!("{line} -- --hold --time=5"));
    assert!(
        said.contains("at most 3 tasks, so each gets 4 frames")
            && said.contains("job 1 renders them in 3 tasks"),
        "{said}"
    );
    assert_eq!(cluster.succeed("squeue", "-h -r -o %l"), "5:00\n".repeat(4));
    assert!(cluster.succeed(FLAMEREEL, &line).contains("nothing to submit"));
    assert!(cluster.run(FLAMEREEL, &format!("{line} --quality 9")).stderr.contains("still rendering"));
    // The tasks have a copy of the project.
    sandbox.write("clip.yaml", "spoilt");
    cluster.succeed("scancel", "1_1");
    cluster.succeed("scontrol", "release 1_0,1_2,2");
    cluster.drain();
    let frames = format!("{name}/{name}.mov.frames");
    let log = String::from_utf8(sandbox.read(&format!("{frames}/.######.png.farm/finish_2.log"))).unwrap();
    assert!(
        log.contains("missing: 4, 5, 6, 7") && !sandbox.path(&format!("{name}/{name}.mov")).exists(),
        "{log}"
    );

    sandbox.write("clip.yaml", CLIP);
    assert!(cluster.succeed(FLAMEREEL, &line).contains("8 frames done, 0 with earlier jobs, 4 to submit"));
    cluster.drain();
    assert!(cluster.succeed(FLAMEREEL, &line).contains("nothing to submit"));
    sandbox.succeed(&format!("render clip.yaml -o one.mov {flags}"));
    sandbox.succeed(&format!("render clip.yaml -o one/######.png --depth 16 {flags}"));
    assert!(sandbox.read("one.mov") == sandbox.read(&format!("{name}/{name}.mov")));
    assert!(sandbox.contents("one") == sandbox.contents(&frames));
    assert_eq!(sandbox.list(".").len(), 5);

    // Another movie in its place is not taken for it, however new it is, and `render` leaves the farm's frames.
    sandbox.write(&format!("{name}/{name}.mov"), "another");
    assert!(cluster.succeed(FLAMEREEL, &format!("{line} --dry-run")).contains("encode"));
    sandbox.succeed(&format!("render clip.yaml -o {folder}/{folder}.mov {flags}"));
    assert!(sandbox.contents("one") == sandbox.contents(&frames));

    cluster.succeed(FLAMEREEL, "farm clip.yaml -o plain/#.png --frames 2-8:3");
    cluster.drain();
    let logs = sandbox.contents("plain/.#.png.farm");
    assert!(logs.iter().any(|(name, text)| name.starts_with("finish_") && text == b"all of the frames 2-8:3 are there\n"));
}

#[test]
fn a_dry_run_prints_the_scripts_and_needs_no_slurm() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    let no_slurm = [("PATH", "")];
    let outcome = sandbox
        .run_with("farm clip.yaml -o f/#.png --frames 1-11:2 --chunk 4 --dry-run -- -p a~b", &no_slurm);
    assert_eq!(sandbox.list("."), ["clip.yaml"]);
    for part in [
        "-p 'a b'",
        "--array=0-1",
        "0) frames=1-7:2 ;;",
        "1) frames=9-11:2 ;;",
        "--dependency=afterany:",
        "--check",
    ] {
        assert!(outcome.stdout.contains(part), "{part} is not in {}{}", outcome.stdout, outcome.stderr);
    }
    let outcome = sandbox.run_with("farm clip.yaml -o f/#.png", &no_slurm);
    assert!(
        outcome.code == 1
            && outcome.stderr.contains("cannot run Slurm's scontrol")
            && sandbox.list(".").len() == 1
    );
}

/// Stands in for Slurm's commands where there is a second cluster, `far`, and keeps what is submitted to it.
const TWO_CLUSTERS: &str = r#"#!/bin/sh
case "$* " in *"--clusters=far "* | *"-M far "*) far=yes ;; *) far= ;; esac
case "${0##*/}" in
scontrol) echo 'MaxArraySize = 100' ;;
sbatch) cat >/dev/null; echo "$*" >>submitted; echo "$(wc -l <submitted)${far:+;far}" ;;
squeue) if [ -n "$far" ]; then printf 'CLUSTER: far\n1 0\n1 1\n2 N/A\n'; fi ;;
esac
"#;

#[test]
fn jobs_on_another_cluster_are_not_submitted_twice_and_may_be_throttled() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    std::fs::create_dir(sandbox.path("bin")).unwrap();
    sandbox.write("bin/slurm", TWO_CLUSTERS);
    sandbox.ask("chmod", "+x bin/slurm");
    for name in ["scontrol", "sbatch", "squeue"] {
        std::os::unix::fs::symlink("slurm", sandbox.path("bin").join(name)).unwrap();
    }
    let path = format!("{}:/usr/bin:/bin", sandbox.path("bin").display());
    for options in ["--throttle 3 -- -M far", "-- --clusters=far", "--throttle 3"] {
        let outcome = sandbox.run_with(&format!("farm clip.yaml -o f/#.png {options}"), &[("PATH", &path)]);
        let submitted = sandbox.text("submitted");
        assert!(
            outcome.code == 0 && submitted.lines().count() == 2,
            "{options}: {}{submitted}",
            outcome.stderr
        );
        assert!(submitted.contains("--array=0-1%3"));
    }
}

#[test]
fn the_memory_budget_is_that_of_the_tasks_own_control_group() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    std::fs::create_dir_all(sandbox.path("groups/job/task")).unwrap();
    for (group, limit) in [("", "max"), ("job", "40000000"), ("job/task", "max")] {
        for (file, text) in [("max", limit), ("current", "1000"), ("stat", "anon 1000")] {
            sandbox.write(&format!("groups/{group}/memory.{file}"), &format!("{text}\n"));
        }
    }
    sandbox.write("cgroup", "0::/job/task\n");
    sandbox.write("mountinfo", "30 20 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n");
    // In a mount namespace of its own, the program sees these in place of the system's.
    sandbox.write(
        "task.sh",
        "set -e; mount --bind groups /sys/fs/cgroup; mount --bind cgroup /proc/$$/cgroup
        mount --bind mountinfo /proc/$$/mountinfo; exec \"$1\" render clip.yaml -o x.png --size 1500x1000 --quality 1 --backend cpu",
    );
    let outcome =
        Outcome::of(sandbox.command("unshare", "--map-root-user --mount sh task.sh").arg(FLAMEREEL));
    assert!(outcome.code == 0 && outcome.stderr.contains("strips"), "{}", outcome.stderr);
}

#[test]
fn a_layered_project_with_bloom_gives_the_frames_of_one_render() {
    let cluster @ Cluster { sandbox, .. } = &Cluster::start();
    sandbox.write("a.yaml", LAYERED);
    cluster.succeed(FLAMEREEL, "farm a.yaml -o farmed/#.png --chunk 2 --threads 1 --backend cpu");
    sandbox.succeed("render a.yaml -o local/#.png --threads 1 --backend cpu");
    cluster.drain();
    for frame in 0..6 {
        assert!(sandbox.read(&format!("farmed/{frame}.png")) == sandbox.read(&format!("local/{frame}.png")));
    }
}
