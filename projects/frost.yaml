# Sixfold symmetry, with branches that sway.
flamereel: 1
size: [640, 360]
loop: true
frames: 150
keys:
  - name: Frost
    quality: 80
    symmetry: -6
    camera: {scale: 100}
    tone: {brightness: 6, gamma: 3}
    estimator: {radius: 5, curve: 0.6}
    palette: glacier
    xforms:
      stem: {weight: 3, color: 0.9, color_speed: 0.4, linear: 1, affine: {scale: 0.42, y: -1}}
      twig: {weight: 1, color: 0, color_speed: 0.7, linear: 0.3, spherical: 0.04, affine: {rotate: 30}, post: {y: -0.25}}
modulators:
  - {path: xforms.stem.affine.rotate, wave: sine, amount: 30}
  - {path: xforms.twig.spherical, wave: hill, amount: 0.12}
