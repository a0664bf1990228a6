domain: {kind: atmosphere, downstream: 8}
inflow: {speed: 8, turbulence_intensity: 0.07, direction: 0}
grid: {cells_per_diameter: 4}
turbulence: {model: k-epsilon-fp}
turbines: [{type: ../turbine.yaml, position: [0, 0]}]
