# One key whose xforms spin: the simplest seamless loop.
flamereel: 1
size: [640, 360]
loop: true
frames: 120
keys:
  - name: Ember
    quality: 70
    camera: {scale: 150}
    tone: {brightness: 3.5, gamma: 3}
    estimator: {radius: 6, curve: 0.6}
    xforms:
      seed: {weight: 0.35, color: 1, color_speed: 0.9, bubble: 0.22, pre_blur: 2}
      crown:
        weight: 3
        color: 0.35
        color_speed: 0.35
        affine: {rotate: 45, scale: 0.95, y: 0.32}
        julian: 1
        julian.power: 2
        julian.dist: -1
        spin: 1
      petals:
        weight: 0.7
        color: 0.85
        affine: {scale: 1, x: 0.2}
        julian: 0.5
        julian.power: 7
        julian.dist: -1
      halo:
        weight: 0.4
        color: 0
        color_speed: 0.8
        julian: 0.33
        julian.power: 16
        julian.dist: -1
    palette: ["#1d6fd0", "#8a1c5c", "#e8401c", "#ff9b21", "#ffd873", "#fff6dc"]
