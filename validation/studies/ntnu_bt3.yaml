# Coefficients: Krogstad, Sætran & Adaramola 2015, Journal of Fluids and Structures 52:65, read from Fig. 8.
# Errors: the LES entry of DTU in the same paper, digitised and scored as we are.
format: 1
title: "NTNU Blind Test 3 B: two offset turbines behind a grid"
description: >-
  T1 at TSR 6, and T2 three diameters behind it and 0.4 m to the side, in 10 % of turbulence (Krogstad, Sætran &
  Adaramola 2015). Positions are from the tunnel's mid-plane, and distances from T2. Only u′u′ was measured, so 1.5
  times it is scored as the TKE. The side of the offset and T2's TSR in each figure are inferred. The digitised
  profiles come with no uncertainty.
fitted: >-
  The sub-grid constants were fitted to the profile at TSR 4.75 and 1 D, together with
  Blind Test 1 at TSR 6. The forms of the models were chosen with all four profiles in view.
case: ../../cases/ntnu_bt3.yaml
sources: {errors: LES entry, values: measured}
runs:
  - name: T2 at TSR 4.75
    turbines:
      T1: {cp: {reference: 0.43}}
      T2: {cp: {reference: 0.30}}
    profiles:
      x1D:
        <<: &station {axis_at: -0.4474, deficit_error: {}, tke_error: {}}
        data: [ntnu/bt3/tsr4.75_x1D_deficit.csv, ntnu/bt3/tsr4.75_x1D_uu.csv]
        fitted: true
      x3D:
        <<: *station
        data: [ntnu/bt3/tsr4.75_x3D_deficit.csv, ntnu/bt3/tsr4.75_x3D_uu.csv]
  - name: T2 at TSR 8
    set: {turbines.T2.tip_speed_ratio: 8}
    turbines:
      T2: {cp: {reference: 0.18}}
    profiles:
      x1D:
        <<: *station
        data: [ntnu/bt3/tsr8_x1D_deficit.csv, ntnu/bt3/tsr8_x1D_uu.csv]
      x3D:
        <<: *station
        data: [ntnu/bt3/tsr8_x3D_deficit.csv, ntnu/bt3/tsr8_x3D_uu.csv]
mean:
  deficit_error: {reference: 0.071}
  tke_error: {reference: 0.19}
