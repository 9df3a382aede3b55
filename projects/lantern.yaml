# Three layers in one loop, with bloom on the light above white.
flamereel: 2
size: [640, 360]
loop: true
clips:
  veil:
    loop: true
    frames: 180
    opacity: 0.55
    effects: {blur: 0.0015}
    keys:
      - quality: 40
        background: "#050414"
        camera: {scale: 95}
        tone: {brightness: 5, gamma: 3}
        estimator: {radius: 6, curve: 0.6}
        palette: ["#141060", "#2438b8", "#1f8fb8", "#7a2fb0"]
        xforms:
          weave:
            weight: 40
            color_speed: 0.02
            affine: {rotate: 90, scale: 0.992}
            waves2: 1
            waves2.scalex: 0.06
            waves2.scaley: -0.06
            waves2.freqx: 3
            waves2.freqy: 3
          thread: {color: 1, color_speed: 1, linear: 0.35, spherical: 0.05, post: {x: 2.4, y: 0.9}}
    modulators:
      - {path: xforms.weave.affine, wave: drift, amount: 0.006}
  lantern:
    row: 2
    loop: true
    frames: 180
    blend: add
    hdr: true
    keys:
      - quality: 70
        camera: {scale: 175}
        tone: {brightness: 3, gamma: 3}
        estimator: {radius: 6, curve: 0.6}
        palette: ["#b0182c", "#f0541c", "#ffa526", "#ffe9a8"]
        xforms:
          seed: {weight: 0.3, color: 1, color_speed: 0.9, bubble: 0.16, pre_blur: 2}
          ribs:
            weight: 3
            color: 0.2
            color_speed: 0.35
            affine: {rotate: 30, scale: 0.9, y: 0.3}
            julian: 0.9
            julian.power: 3
            julian.dist: -1
            spin: 1
          rim: {weight: 0.5, color: 0.8, julian: 0.3, julian.power: 12, julian.dist: -1}
        final: {eyefish: 0.55}
  sparks:
    row: 3
    loop: true
    frames: 180
    blend: add
    hdr: true
    keys:
      - quality: 20
        symmetry: 6
        camera: {scale: 150}
        tone: {brightness: 0.5, gamma: 2}
        palette: ["#ffb347", "#fff3d0"]
        xforms:
          dot: {weight: 2, color: 1, gaussian_blur: 0.006, post: {y: 1.25}}
          trail: {weight: 5, color: 0, color_speed: 0.2, linear: 1, affine: {rotate: 14, scale: 1.09}}
    modulators:
      - {path: xforms.trail.affine.rotate, wave: sine, amount: 9}
      - {path: rotate, wave: spin, amount: -1}
effects:
  bloom: {amount: 0.35, radius: 0.025}
  vignette: {amount: 0.7}
modulators:
  - {path: effects.bloom.amount, wave: sine, amount: 0.1, cycles: 2}
