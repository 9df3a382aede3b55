"""docs/guides/live-set.md."""

import signal
import socket
import time

from desktop.waiting import eventually
from PIL import Image, ImageStat

from drawing import comparison, save
from material import song
from screen import screen, screenshot
from studio import TIMELINE, studio
from terminal import transcript, typed
from workspace import Workspace

SCENES = ["ember", "nautilus", "mandala"]


def make(workspace: Workspace) -> None:
    saves = [f"flamereel example {name} -o set/{number}-{name}.yaml" for number, name in enumerate(SCENES, 1)]
    save("live-set/folder.webp", typed(workspace, "mkdir set", *saves, "ls set"))
    song(workspace)
    with screen(workspace, "640x360"):
        perform(workspace)
    with screen(workspace, "1920x1080"):
        monitors = workspace.run("sh -c 'flamereel devices 2>/dev/null'")
        save("live-set/devices.webp", transcript([("flamereel devices", monitors)]))
    with studio(workspace, "take.yaml") as window:
        window.wait("the thumbnails", lambda state: not state["busy"])
        save("live-set/take.webp", window.picture(TIMELINE))

    # The sound's effect lasts a few frames, which a render can pick out and a screenshot cannot.
    workspace.run("flamereel render take.yaml -o beat/##.png --frames 24-39 --size 320x180 --denoise")
    beat = sorted(
        (workspace.image(f"beat/{n}.png") for n in range(24, 40)), key=lambda frame: ImageStat.Stat(frame).sum
    )
    save("live-set/music.webp", comparison({"Between beats": beat[0], "On a beat": beat[-1]}), quality=70)


def perform(workspace: Workspace) -> None:
    """A show runs on the clock and has no probe, so here alone the script waits for times."""

    def after(seconds: float, width: int) -> Image.Image:
        time.sleep(seconds)
        return screenshot(workspace).resize((width, width * 9 // 16), Image.Resampling.LANCZOS)

    port = free_port()
    line = f"flamereel play set --manual --audio song.flac --mute --osc {port} --record take.yaml --backend cpu"
    with workspace.running(f"{line} --size 640x360") as show:
        workspace.run("xdotool search --sync --name 'flamereel play$' windowmove 0 0 windowfocus --sync")
        eventually("a picture", lambda: screenshot(workspace).getbbox())
        save("live-set/play.webp", after(4, 480), quality=70)

        scenes = {"The first scene": after(0, 280)}
        workspace.run("xdotool key Right")
        scenes |= {"The morph": after(2.6, 280), "The second scene": after(4, 280)}
        save("live-set/next.webp", comparison(scenes), quality=70)

        zooms = {"As written": after(0, 320)}
        workspace.run(f"oscsend 127.0.0.1 {port} /param/camera/zoom f 2")
        save("live-set/osc.webp", comparison(zooms | {"camera.zoom held at 2": after(2, 320)}), quality=70)
        show.send_signal(signal.SIGINT)
        show.wait()


def free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
