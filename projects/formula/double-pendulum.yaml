# How soon a double pendulum flips, by the two angles that it is let go at.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: double-pendulum, step: 0.05, curve: 0.6, repeat: 0.45}
    camera: {scale: 86}
    palette: ["#06113a", "#1a62c9", "#d8f4ff", "#ffb02e", "#5a1408", "#06113a"]
    quality: 4
