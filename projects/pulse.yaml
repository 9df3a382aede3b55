# Twenty seconds of clips, cut to a beat, with each kind of transition.
flamereel: 2
size: [640, 360]
tempo: 120
poster: 330
markers: {drop: 16 beats, outro: 32 beats}
clips:
  frost:
    length: 8 beats
    keys:
      - &frost
        quality: 50
        symmetry: -6
        camera: {scale: 100}
        tone: {brightness: 6, gamma: 3}
        estimator: {radius: 5, curve: 0.6}
        palette: glacier
        xforms:
          stem: {weight: 3, color: 0.9, color_speed: 0.4, linear: 1, affine: {scale: 0.42, y: -1}}
          twig: {color: 0, color_speed: 0.7, linear: 0.3, spherical: 0.04, affine: {rotate: 30}, post: {y: -0.25}}
    tracks:
      camera.zoom: [[0, 1.8], [8 beats, 1]]
    modulators:
      - {path: xforms.stem.affine.rotate, wave: sine, amount: 30}
  silk:
    length: 8 beats
    enter: {wipe: 2 beats}
    keys:
      - &silk
        quality: 50
        camera: {scale: 110}
        tone: {brightness: 9, gamma: 3}
        estimator: {radius: 5, curve: 0.6}
        palette: ["#2a1a8f", "#b0268c", "#ff7a45", "#ffe6a8", "#3fd9c9"]
        xforms:
          weave:
            weight: 40
            color_speed: 0.02
            affine: {rotate: 90, scale: 0.992}
            waves2: 1
            waves2.scalex: 0.06
            waves2.scaley: -0.06
            waves2.freqx: 4.5
            waves2.freqy: 4.5
          thread: {color: 1, color_speed: 1, linear: 0.35, spherical: 0.05, post: {x: 2.2, y: 0.6}}
    tracks:
      camera.zoom: [[0, 1], [8 beats, 1.7]]
    modulators:
      - {path: xforms.weave.affine, wave: drift, amount: 0.006}
  ember:
    start: drop
    length: 4 beats
    enter: {dip: 4, color: "#ffffff"}
    hdr: true
    keys:
      - &ember
        quality: 50
        camera: {scale: 150}
        tone: {brightness: 3.5, gamma: 3}
        estimator: {radius: 6, curve: 0.6}
        palette: ["#1d6fd0", "#8a1c5c", "#e8401c", "#ff9b21", "#ffd873", "#fff6dc"]
        xforms:
          seed: {weight: 0.35, color: 1, color_speed: 0.9, bubble: 0.22, pre_blur: 2}
          crown: {weight: 3, color: 0.35, color_speed: 0.35, affine: {rotate: 45, scale: 0.95, y: 0.32},
                  julian: 1, julian.power: 2, julian.dist: -1}
          petals: {weight: 0.7, color: 0.85, affine: {x: 0.2}, julian: 0.5, julian.power: 7, julian.dist: -1}
          halo: {weight: 0.4, color: 0, color_speed: 0.8, julian: 0.33, julian.power: 16, julian.dist: -1}
    modulators: &turning
      - {path: xforms.crown.affine.rotate, formula: 80 * time}
      - {path: camera.zoom, formula: "0.12 * exp(-5 * mod(beat, 1))"}
  mirrors:
    length: 2 beats
    keys: [*silk]
    effects: {kaleidoscope: {segments: 8, zoom: 1.3}}
    tracks:
      effects.kaleidoscope.rotate: [[0, 60, linear], [2 beats, 100]]
  flake:
    length: 2 beats
    keys: [*frost]
    effects: {grade: {hue: 140, exposure: -0.7, saturation: 1.4}}
    tracks:
      camera.rotate: [[0, 0, linear], [2 beats, 30]]
      camera.zoom: [[0, 1.5], [2 beats, 1.1]]
  ember-again:
    length: 2 beats
    offset: 6 beats
    hdr: true
    keys: [*ember]
    modulators: *turning
  crown:
    length: 6 beats
    enter: {morph: 4 beats, ease: smooth}
    hdr: true
    keys:
      - quality: 50
        camera: {scale: 140}
        tone: {brightness: 3.5, gamma: 3}
        estimator: {radius: 6, curve: 0.6}
        palette: ["#0b3d91", "#1d8fd0", "#3fd9c9", "#ffe6a8"]
        xforms:
          seed: {weight: 0.35, color: 1, color_speed: 0.9, bubble: 0.16, pre_blur: 2}
          crown: {weight: 3, color: 0.2, color_speed: 0.35, affine: {rotate: 30, scale: 0.9, y: 0.45},
                  julian: 1, julian.power: 2, julian.dist: -1}
          petals: {weight: 0.7, color: 0.85, affine: {x: 0.35}, julian: 0.6, julian.power: 7, julian.dist: -1}
    modulators: *turning
  julia:
    start: outro
    length: 8 beats
    enter: {dissolve: 2 beats}
    keys:
      - fractal: {name: julia, iterations: 200, constant: {x: -0.79, y: 0.15}}
        quality: 4
        camera: {scale: 210}
        palette: ["#030616", "#0b3d91", "#3fd9c9", "#ffe6a8", "#e8401c", "#030616"]
    tracks:
      fractal.constant.y: [[0, 0.14], [8 beats, 0.2]]
effects:
  bloom: {amount: 0.25}
  fade: {amount: 0}
tracks:
  effects.fade.amount: [[0, 1], [2 beats, 0], [36 beats, 0], [40 beats, 1]]
