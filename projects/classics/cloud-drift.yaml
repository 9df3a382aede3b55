# The cloud's twelve coefficients wander at random while it turns from green to red and back.
# In HSL the way between the two leads through yellow.
flamereel: 1
size: [640, 360]
loop: true
frames: 240
keys:
  - name: Drifting cloud
    morph: {ease: smooth, palette: hsl}
    quality: 40
    camera: {scale: 130}
    tone: {brightness: 6, gamma: 2.6}
    estimator: {radius: 6, curve: 0.6}
    xforms:
      one: {color: 0, spherical: 1, affine: [0.562482, -0.539599, -0.42992, 0.397861, 0.501088, -0.112404]}
      two: {color: 1, spherical: 1, affine: [0.830039, 0.16248, 0.91022, -0.496174, 0.750468, 0.288389]}
    palette: ["#009900", "#00ff00", "#c8ffc8"]
  - time: 120
    palette: ["#990000", "#ff0000", "#ffc8c8"]
modulators:
  - {path: xforms.one.affine, wave: drift, amount: 0.12, cycles: 1}
  - {path: xforms.two.affine, wave: drift, amount: 0.12, cycles: 1}
