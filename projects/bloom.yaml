# A final xform that makes three of everything, and a morph through three palettes.
flamereel: 1
size: [640, 360]
loop: true
frames: 150
keys:
  - name: Bloom
    morph: {ease: smooth}
    quality: 50
    camera: {scale: 105, rotate: 90}
    tone: {brightness: 4, gamma: 2.8}
    estimator: {radius: 6, curve: 0.6}
    xforms:
      vein: {weight: 4, color: 0.1, color_speed: 0.2, affine: {rotate: 90, x: 1}, spherical: 1}
      fold: {weight: 4, color: 0.6, color_speed: 0.2, affine: {rotate: 90}, spherical: 1}
      pearl: {weight: 0.5, color: 1, color_speed: 0.9, bubble: 0.25, pre_blur: 0.3, post: {x: 0.4}, spin: 1}
    final: {julian: 1, julian.power: 3, julian.dist: 1}
    palette: ["#3b1fa3", "#b02fb5", "#ff5c8a", "#ffc48c", "#ffffff"]
  - time: 50
    xforms: {vein: {affine: {rotate: 70}}}
    palette: ["#0b4fa8", "#13a8b5", "#7fe08a", "#f4f1a1", "#ffffff"]
  - time: 100
    xforms: {vein: {affine: {rotate: 105, x: 1.2}}}
    palette: ["#8f1030", "#e8481c", "#ffa62b", "#ffe9a8", "#ffffff"]
