"""What stands in for a reader's own flames and music."""

import shlex

from workspace import Workspace

# A kick on each beat at 112 beats a minute, a hi-hat between them and a bass note that swells with each bar.
BEAT = 60 / 112
DRUMS = (
    f"0.7*sin(380*mod(t,{BEAT}))*exp(-12*mod(t,{BEAT}))"
    f"+0.15*(2*random(0)-1)*exp(-40*mod(t+{BEAT / 2},{BEAT}))"
    f"+0.15*sin(691*t)*abs(sin(PI*t/{4 * BEAT}))"
)


def song(workspace: Workspace) -> str:
    source = shlex.quote(f"aevalsrc='{DRUMS}':d=18")
    workspace.run(f"ffmpeg -v error -f lavfi -i {source} song.flac")
    return "song.flac"


def batch(workspace: Workspace, examples: list[str]) -> str:
    """One file of still flames, as other editors save."""
    flames = [workspace.read(workspace.still(example)) for example in examples]
    workspace.write("my-flames.flame", f"<flames>\n{''.join(flames)}</flames>\n")
    return "my-flames.flame"
