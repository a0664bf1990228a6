# The farm of Lanzilao & Meyers (2024, J. Fluid Mech. 979:A54) under an inversion at 1000 m. The study adds the layout.
# The latitude gives its Coriolis parameter, 1.14e-4 /s. The height of the inversion stands for the depth.
format: 1
name: A 1.6 GW farm
domain: {kind: atmosphere}
inflow: {speed: 9.21, turbulence_intensity: 0.0418, latitude: 51.4, boundary_layer_depth: 1000, inversion_height: 1000}
grid: {cells_per_diameter: 6}
turbine_type: {diameter: 198, hub_height: 119, thrust_coefficient: 0.88}
turbines: [{position: [0, 0], loading: uniform}]
