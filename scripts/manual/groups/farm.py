"""docs/guides/farm.md, on the tests' Slurm cluster of one node."""

import shlex

from desktop.waiting import eventually

from drawing import comparison, save
from terminal import typed
from workspace import REPOSITORY, Workspace

NAMESPACES = "unshare --map-user=1 --map-group=1 --keep-caps --net --pid --mount-proc --fork --kill-child"
SUBMIT = "flamereel farm loop.yaml -o loop.mov --chunk 40 -- --time=2:00:00"


def make(workspace: Workspace) -> None:
    save("farm/info.webp", typed(workspace, "flamereel example ember -o loop.yaml", "flamereel info loop.yaml"))
    workspace.run("flamereel render loop.yaml -o test.png --frames 60")
    save("farm/test.webp", workspace.image("test.png").resize((480, 270)), quality=70)
    save("farm/estimate.webp", typed(workspace, "flamereel render loop.yaml -o loop.mov --estimate"))

    script = shlex.quote(str(REPOSITORY / "tests/cli/cluster.sh"))
    with workspace.running(f"{NAMESPACES} sh {script}") as cluster:
        workspace.environment["SLURM_CONF"] = str(workspace.folder / "cluster/slurm.conf")
        eventually("the cluster", (workspace.folder / "cluster/slurmd.log").exists)
        on_slurm(workspace, f"nsenter --target {cluster.pid} --user --net --preserve-credentials")
    numbers = [0, 30, 60, 90]
    frames = workspace.frames("loop.mov", numbers, 220)
    save("farm/result.webp", comparison({f"Frame {n}": f for n, f in zip(numbers, frames, strict=True)}), 70)

    shares = [f"flamereel render loop.yaml -o frames/####.png --frames {share}" for share in ("0-19", "20-39")]
    save("farm/shares.webp", typed(workspace, *shares))
    save("farm/encode.webp", typed(workspace, "flamereel encode frames --frames 0-39 -o shared.mov"))


def on_slurm(workspace: Workspace, enter: str) -> None:
    def drain() -> None:
        eventually("an empty queue", lambda: not workspace.run(f"{enter} squeue -h"))

    eventually("the node", lambda: workspace.run(f"{enter} sinfo -h -o %t") == "idle\n")
    save("farm/submit.webp", typed(workspace, SUBMIT, prefix=enter))
    eventually("the tasks", lambda: workspace.run(f"{enter} squeue -h -t running").count("\n") == 3)
    save("farm/queue.webp", typed(workspace, "squeue --me", prefix=enter))
    # A task fails, as one does when a node goes down.
    workspace.run(f"{enter} scancel 1_1")
    drain()
    save("farm/again.webp", typed(workspace, SUBMIT, prefix=enter))
    drain()
