# Elliptic and splits, the pair that makes arches.
flamereel: 1
size: [640, 360]
loop: true
frames: 180
keys:
  - name: Cathedral
    quality: 80
    camera: {scale: 185, rotate: 90}
    tone: {brightness: 7, gamma: 3}
    estimator: {radius: 5, curve: 0.6}
    palette: ["#141f8f", "#0fa3b8", "#fff1c2", "#f2a12e", "#a8241c"]
    xforms:
      arch: {weight: 2, color: 0, color_speed: 0.3, elliptic: 1, affine: {scale: 1.4}}
      aisle: {weight: 2, color: 1, color_speed: 0.3, splits: 1, splits.x: 1, affine: {rotate: 90, scale: 1.25}}
modulators:
  - {path: xforms.aisle.splits.x, wave: sine, amount: 0.12}
  - {path: xforms.arch.affine.rotate, wave: sine, amount: 8, phase: 0.25}
