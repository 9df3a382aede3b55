//! What each function does, for `help()`, the console's completion and the tables of `docs/scripts.md`.

use std::fmt;

use super::render_options;

/// One way to call a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
}

pub(super) struct Help {
    pub signature: Signature,
    /// In Markdown, with no marks but those for code.
    pub text: &'static str,
}

pub(super) struct Topic {
    pub title: &'static str,
    pub functions: &'static [Help],
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}({})", self.name, self.arguments.join(", "))
    }
}

pub(super) fn signatures() -> impl Iterator<Item = Signature> {
    TOPICS.iter().flat_map(|topic| topic.functions).map(|help| help.signature)
}

/// As plain text.
pub(super) fn lines() -> Vec<String> {
    let mut lines = Vec::new();
    for Topic { title, functions } in TOPICS {
        lines.push((*title).to_owned());
        lines.extend(functions.iter().map(|Help { signature, text }| format!("  {signature}: {text}")));
    }
    lines.push("Options of render".to_owned());
    lines.extend(render_options::ALL.map(|(name, text)| format!("  {name}: {text}")));
    lines.iter().map(|line| line.replace('`', "")).collect()
}

const fn help(name: &'static str, arguments: &'static [&'static str], text: &'static str) -> Help {
    Help { signature: Signature { name, arguments }, text }
}

#[rustfmt::skip]
pub(super) const TOPICS: &[Topic] = &[
    Topic {
        title: "Parameters",
        functions: &[
            help("get", &["path"],
                "Gives the value of a parameter at the playhead, as in `get(\"camera.zoom\")`. For any other field of the project, such as `palette`, it gives what the project's file would hold there."),
            help("set", &["path", "value"],
                "Sets a parameter, or any other field of a key or of the project, such as `palette`, `fractal.formula` or `size`. If the playhead is between keys, it adds a key there. The value `\"none\"` restores the default."),
            help("params", &[],
                "Gives a list of the paths of all parameters."),
        ],
    },
    Topic {
        title: "Time and keys",
        functions: &[
            help("frame", &[],
                "Gives the frame that the playhead is on."),
            help("seek", &["frame"],
                "Moves the playhead to a frame."),
            help("frames", &[],
                "Gives the number of frames in the project."),
            help("add_key", &["frame"],
                "Adds a key for the whole genome at a frame, and moves the playhead to it."),
            help("key", &["path", "frame", "value"],
                "Adds a key for one parameter, on that parameter's own track."),
            help("key", &["path", "frame", "value", "ease"],
                "Adds a key for one parameter, with an ease such as `\"smooth\"` for the motion that follows it."),
        ],
    },
    Topic {
        title: "Flames",
        functions: &[
            help("new_flame", &[],
                "Replaces the project with an empty flame, which has no xforms."),
            help("add_xform", &["id", "fields"],
                "Adds an xform. Its fields are the same as in a project, as in `add_xform(\"a\", #{julian: 1, color: 0.5})`."),
            help("remove_xform", &["id"],
                "Removes an xform."),
            help("xforms", &[],
                "Gives a list of the ids of the xforms."),
            help("random", &["seed"],
                "Makes a random flame, which becomes the key at the playhead. The same seed gives the same flame."),
            help("mutate", &["seed"],
                "Makes a variant of the flame at the playhead, which becomes the key there."),
            help("cross", &["file", "seed"],
                "Makes a child of the flame at the playhead and the first flame of a file. The child becomes the key at the playhead."),
        ],
    },
    Topic {
        title: "Formula fractals",
        functions: &[
            help("fractal", &["name"],
                "Turns the key at the playhead into a built-in formula fractal, such as `\"julia\"`."),
            help("draw_pixels", &[],
                "Turns the key at the playhead into a fractal that this script's own `fn pixel(p)` draws."),
            help("precision", &["bits"],
                "Sets how many bits a formula fractal is calculated with. `\"auto\"` lets flamereel choose."),
            help("point", &["x", "y"],
                "Follows one point of a formula fractal. The result has its `fate` (`\"stays\"`, `\"escapes\"` or `\"converges\"`), the number of `steps`, and the last `z`."),
            help("orbit", &["x", "y"],
                "Gives a point's orbit, the value of z at each step, as a list of complex numbers."),
            help("save_orbit", &["x", "y", "file"],
                "Saves a point's orbit as a CSV file."),
            help("complex", &["re", "im"],
                "Makes a complex number from its real and imaginary parts."),
        ],
    },
    Topic {
        title: "Files",
        functions: &[
            help("example", &["name"],
                "Replaces the project with one of the examples, such as `\"ember\"`."),
            help("open", &["file"],
                "Replaces the project with the one in a file."),
            help("open", &["file", "flame"],
                "Replaces the project with one flame of a batch, or one key of an animation, counting from 0."),
            help("save", &["file"],
                "Saves the project. The end of the name chooses a project (`.yaml`) or flame XML (`.flame`)."),
            help("render", &["file"],
                "Renders the project, as `flamereel render` does. A single image shows the frame at the playhead."),
            help("render", &["file", "options"],
                "Renders the project with options, as in `render(\"loop.gif\", #{quality: 200, max_size: \"8M\"})`."),
        ],
    },
    Topic {
        title: "The view and measuring",
        functions: &[
            help("bounds", &[],
                "Gives the part of the plane that the picture shows, as `[left, right, bottom, top]`."),
            help("bounds", &["left", "right", "bottom", "top"],
                "Moves and zooms the camera to show that part of the plane."),
            help("dimension", &[],
                "Measures the box-counting dimension of the picture at the playhead."),
            help("dimension", &["sides"],
                "Measures the box-counting dimension with boxes of your own sizes in pixels, such as `[2, 4, 8]`."),
        ],
    },
    Topic {
        title: "Drawing over the studio's picture",
        functions: &[
            help("circle", &["x", "y", "radius"],
                "Draws a circle over the studio's picture. It is not saved or rendered."),
            help("line", &["x", "y", "to_x", "to_y"],
                "Draws a line over the studio's picture. It is not saved or rendered."),
            help("label", &["x", "y", "text"],
                "Writes text over the studio's picture. It is not saved or rendered."),
            help("clear_figures", &[],
                "Removes all circles, lines and labels."),
        ],
    },
    Topic {
        title: "The console and the program",
        functions: &[
            help("print", &["value"],
                "Prints a value in the console, or in the terminal."),
            help("clear", &[],
                "Clears the console."),
            help("help", &[],
                "Prints this list of functions."),
            help("reload_scripts", &[],
                "Updates the Scripts menu from the files in your `scripts/` folder."),
            help("threads", &[],
                "Gives the number of CPU threads that renders and the viewport use."),
            help("threads", &["count"],
                "Sets the number of CPU threads for renders and the viewport. 0 means one for each core."),
        ],
    },
];
