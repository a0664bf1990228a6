domain: {kind: atmosphere, downstream: 3}
inflow: {speed: 8, streamwise_turbulence_intensity: 0.1}
grid: {cells_per_diameter: 3}
turbine_type: ../turbine.yaml
turbines: [{position: [0, 0]}]
wind_rose: wind.csv
