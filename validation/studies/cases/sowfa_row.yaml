# NREL 5 MW turbines in the SOWFA runs that come with FLORIS 2.4. The study sets the layout, the yaw and the turbulence.
# The hub height, the latitude and the depth are those of the SOWFA example there. The thrust coefficient is that at
# 8 m/s in NREL's turbine-models, and serves only where the study lacks the turbine's curves.
format: 1
name: Steered pairs and rows
domain: {kind: atmosphere, downstream: 3}
inflow: {speed: 8.39, streamwise_turbulence_intensity: 0.065, latitude: 41.3, boundary_layer_depth: 750}
grid: {cells_per_diameter: 8}
turbine_type: {diameter: 126, hub_height: 90, thrust_coefficient: 0.787}
turbines: [{position: [0, 0]}]
