# A spiral that breathes between two keys. The second gives only what differs from the first.
flamereel: 1
size: [640, 360]
loop: true
frames: 150
keys:
  - name: Tide
    morph: {ease: smooth}
    quality: 60
    camera: {scale: 100}
    tone: {brightness: 5, gamma: 3}
    estimator: {radius: 6, curve: 0.6}
    xforms:
      coil: {weight: 7, color: 0, color_speed: 0.06, affine: {rotate: 134, scale: 0.955}, linear: 1}
      shell:
        weight: 1
        color: 1
        color_speed: 0.75
        affine: {scale: 0.9, x: 0.35}
        eyefish: 0.28
        post: {x: 2.1}
        spin: 1
    palette: ["#2a2fa8", "#1479d6", "#16c2c9", "#9af0cf", "#fff3c9", "#ff9a62"]
  - time: 75
    xforms:
      coil: {affine: {rotate: 141}}
      shell: {eyefish: 0.36}
