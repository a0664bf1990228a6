# Three V80s. A is yawed, and B stands to one side of it, so that the sign of the yaw shows in B's power.
format: 1
domain: {kind: atmosphere, upstream: 4, downstream: 4, side: 4, height: 5}
inflow: {speed: 8, turbulence_intensity: 0.06, direction: 270}
grid: {cells_per_diameter: 4}
turbulence: {model: k-epsilon-fp}
turbine_type: ../../cases/turbines/v80.yaml
turbines:
  - {name: A, position: [0, 0], yaw: 25}
  - {name: B, position: [400, 30]}
  - {name: C, position: [800, 0]}
profiles:
  - {name: behind_A, turbine: A, distance: 4}
  - {name: behind_C, turbine: C, distance: 3}
  - {name: above_C, turbine: C, distance: 3, orientation: vertical}
