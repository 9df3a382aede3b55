# Rings of discs within discs, whose middle turns.
flamereel: 1
size: [640, 360]
loop: true
frames: 180
keys:
  - name: Mandala
    quality: 80
    camera: {scale: 165}
    tone: {brightness: 5, gamma: 3}
    estimator: {radius: 5, curve: 0.6}
    palette: ["#0a4d8f", "#11b89a", "#f5f0b5", "#f2a12e", "#c4263f"]
    xforms:
      fold: {weight: 5, color: 0, color_speed: 0.25, disc: 1, affine: {rotate: 20, x: 0.1}, spin: 1}
      ring: {weight: 1, color: 1, color_speed: 0.8, julian: 0.9, julian.power: 24, julian.dist: -1, affine: {x: 0.3}}
    final: {julian: 1, julian.power: 4, julian.dist: 1.5}
