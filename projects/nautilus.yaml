# A spiral of spirals, with a pearl that rides in it.
flamereel: 1
size: [640, 360]
loop: true
frames: 150
keys:
  - name: Nautilus
    quality: 70
    camera: {scale: 210}
    tone: {brightness: 6, gamma: 3}
    estimator: {radius: 6, curve: 0.6}
    palette: ["#15208f", "#7a2bc4", "#ff5e8a", "#ffc978", "#fffbe8"]
    xforms:
      whorl: {weight: 14, color: 0, color_speed: 0.028, linear: 1, affine: {rotate: 22, scale: 0.955}}
      child: {weight: 1, color: 1, color_speed: 0.6, linear: 1, affine: {scale: 0.23, x: 2.2}, spin: 1}
      pearl: {weight: 0.25, color: 0.9, color_speed: 1, bubble: 0.12, pre_blur: 2.5, post: {x: 1.55, y: 0.3}}
modulators:
  - {path: xforms.whorl.affine.rotate, wave: sine, amount: 0.8}
