# Two NREL 5 MW turbines in line, as in the SOWFA runs of Gebraad et al. (2016). The thrust coefficient is that at
# 8 m/s in NREL's turbine-models. The hub height and the turbulence are not in the data's files, and are unverified.
# The latitude and the depth, which give the wind its veer, are those of the SOWFA example in FLORIS 2.4.
format: 1
name: Two turbines, the first yawed
fluid: {density: 1.1716}
domain: {kind: atmosphere}
inflow: {speed: 8, turbulence_intensity: 0.06, latitude: 41.3, boundary_layer_depth: 750}
grid: {cells_per_diameter: 8}
turbine_type: {diameter: 126.4, hub_height: 90, thrust_coefficient: 0.787}
turbines:
  - {name: T1, position: [0, 0]}
  - {name: T2, position: [882, 0]}
