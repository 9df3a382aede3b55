# A flame in 3D, which the camera circles with a shallow depth of field.
flamereel: 1
size: [640, 360]
loop: true
frames: 180
keys:
  - name: Orrery
    quality: 80
    camera: {scale: 170, y: -0.05, pitch: 58, perspective: 0.25, depth_of_field: 0.12, depth_fade: 0.15}
    tone: {brightness: 4.5, gamma: 2.6}
    estimator: {radius: 6, curve: 0.6}
    palette: ["#1a3fb8", "#12a5c4", "#ffe9a8", "#ff8c26", "#d9264a"]
    xforms:
      pearl: {weight: 0.25, color: 0.55, color_speed: 0.9, bubble: 0.16, pre_blur: 2}
      ring: {weight: 2, color: 1, color_speed: 0.4, julia3D: 1, julia3D.power: -2, affine: {rotate: 45, y: 0.3}, spin: 1}
      beads: {weight: 0.6, color: 0, color_speed: 0.7, julia3D: 0.55, julia3D.power: -6}
modulators:
  - {path: camera.yaw, wave: spin}
