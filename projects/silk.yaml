# A gnarl: small waves, repeated many times over, whose pattern drifts.
flamereel: 1
size: [640, 360]
loop: true
frames: 180
keys:
  - name: Silk
    quality: 80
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
modulators:
  - {path: xforms.weave.affine, wave: drift, amount: 0.006}
  - {path: xforms.weave.waves2.freqx, wave: sine, amount: 0.5}
