# Indonesia's power system to 2030 under four policies: paper G of Ioannou's EngD thesis (Cranfield, 2018).
# Figures are the paper's, except those marked "calibrated", which it does not print. See docs/mix.md.
format: 1
kind: mix
name: Indonesia's generation mix to 2030
currency: USD
start_year: 2016
stages: [2020, 2025, 2030]
discount_rate: 0.05            # calibrated
method: stage-by-stage         # the paper's; the recourse plan is set beside it
risk: {risk_aversion: 0}

demand_gwh: 262508             # 290 TWh generated in 2016, less losses; the tree grows it
peak_mw: 29681                 # 32,204 MW in 2017, less a year's growth
reserve_margin: 0.35
loss: 0.0948
retirement_per_year: 0.0333    # calibrated
shortfall_per_mwh: 500         # assumed: the paper drops the futures that it cannot serve

fuel_prices:
  coal: 51                     # a tonne
  gas: 8.02                    # a million Btu
  oil: 45                      # a barrel
  biomass: 15                  # a MWh generated; calibrated
uncertainty:                   # the spreads are calibrated
  fuel_prices.coal: {normal: [1, 0.15], relative: true}
  fuel_prices.gas: {normal: [1, 0.15], relative: true}
  fuel_prices.oil: {normal: [1, 0.15], relative: true}

technologies:                  # resource potentials grow by 1% a year
  coal:
    capacity_factor: 0.7
    life_years: 30
    capex_per_kw: 1500
    fixed_per_kw_year: 31
    variable_per_mwh: 3.5
    existing_mw: 25697
    fuel: coal
    fuel_per_mwh: 0.53
    emissions_t_per_mwh: 1.09
  gas:
    capacity_factor: 0.7
    life_years: 30
    capex_per_kw: 950
    fixed_per_kw_year: 17.1
    variable_per_mwh: 5
    existing_mw: 17964
    fuel: gas
    fuel_per_mwh: 8.9
    emissions_t_per_mwh: 0.6
  diesel:
    capacity_factor: 0.7
    life_years: 30
    capex_per_kw: 700
    fixed_per_kw_year: 11
    variable_per_mwh: 6
    existing_mw: 6394
    fuel: oil
    fuel_per_mwh: 1.81
    emissions_t_per_mwh: 0.8
  hydro:
    capacity_factor: 0.4
    life_years: 40
    capex_per_kw: 2411
    fixed_per_kw_year: 14.7
    variable_per_mwh: 3.5
    existing_mw: 5342
    renewable: true
    build_mw_per_year: 1600
    potential_mw: [78743, 82759, 86981]
  geothermal:
    capacity_factor: 0.75
    life_years: 30
    capex_per_kw: 2687
    fixed_per_kw_year: 116
    variable_per_mwh: 6
    existing_mw: 1435
    renewable: true
    build_mw_per_year: 1000
    potential_mw: [30084, 31618, 33231]
  biomass:
    capacity_factor: 0.8
    life_years: 20
    capex_per_kw: 1600
    fixed_per_kw_year: 108
    variable_per_mwh: 4
    existing_mw: 86
    fuel: biomass
    renewable: true
    build_mw_per_year: 1300
    potential_mw: [33980, 35713, 37535]
  onshore_wind:
    capacity_factor: 0.28
    life_years: 30
    capex_per_kw: 1800
    fixed_per_kw_year: 10.25
    variable_per_mwh: 1
    existing_mw: 1
    renewable: true
    build_mw_per_year: 1000
    potential_mw: [63061, 66277, 69658]
  offshore_wind:
    capacity_factor: 0.35
    life_years: 25
    capex_per_kw: 6331
    fixed_per_kw_year: 60
    variable_per_mwh: 3
    renewable: true
    build_mw_per_year: 50
  solar_pv:
    capacity_factor: 0.16
    life_years: 25
    capex_per_kw: 3300
    fixed_per_kw_year: 21
    variable_per_mwh: 2
    existing_mw: 11
    renewable: true
    build_mw_per_year: 8500
    potential_mw: [216238, 227268, 238861]
    degradation_per_year: 0.008
  solar_csp:
    capacity_factor: 0.2
    life_years: 20
    capex_per_kw: 4168
    fixed_per_kw_year: 69
    variable_per_mwh: 4
    renewable: true
    build_mw_per_year: 30

# Calibrated: demand grows by 7, 8.5 or 10% a year, and onshore wind and PV get 1, 2 or 3% a year cheaper.
tree:
  futures:
    - demand:
        - {name: low demand, probability: 0.3, scale: {demand_gwh: 1.3108, peak_mw: 1.3108}}
        - {name: mid demand, probability: 0.5, scale: {demand_gwh: 1.3859, peak_mw: 1.3859}}
        - {name: high demand, probability: 0.2, scale: {demand_gwh: 1.4641, peak_mw: 1.4641}}
      learning:
        - name: slow learning
          probability: 0.3
          scale: {technologies.onshore_wind.capex_per_kw: 0.9606, technologies.solar_pv.capex_per_kw: 0.9606}
        - name: mid learning
          probability: 0.5
          scale: {technologies.onshore_wind.capex_per_kw: 0.9224, technologies.solar_pv.capex_per_kw: 0.9224}
        - name: fast learning
          probability: 0.2
          scale: {technologies.onshore_wind.capex_per_kw: 0.8853, technologies.solar_pv.capex_per_kw: 0.8853}
    - &five_years
      demand:
        - {name: low demand, probability: 0.3, scale: {demand_gwh: 1.4026, peak_mw: 1.4026}}
        - {name: mid demand, probability: 0.5, scale: {demand_gwh: 1.5037, peak_mw: 1.5037}}
        - {name: high demand, probability: 0.2, scale: {demand_gwh: 1.6105, peak_mw: 1.6105}}
      learning:
        - name: slow learning
          probability: 0.3
          scale: {technologies.onshore_wind.capex_per_kw: 0.9510, technologies.solar_pv.capex_per_kw: 0.9510}
        - name: mid learning
          probability: 0.5
          scale: {technologies.onshore_wind.capex_per_kw: 0.9039, technologies.solar_pv.capex_per_kw: 0.9039}
        - name: fast learning
          probability: 0.2
          scale: {technologies.onshore_wind.capex_per_kw: 0.8587, technologies.solar_pv.capex_per_kw: 0.8587}
    - *five_years

cases:
  - name: Baseline
    set:
      max_share: 0.45
      renewable_share: [0.16, 0.23, 0.25]
      emission_cap_t: [750e6, 1000e6, 1250e6]
  - name: Least cost
  - name: Policy compliance
    set:
      max_share: 0.45
      renewable_share: [0.16, 0.23, 0.25]
      emission_cap_t: [555e6, 740e6, 925e6]      # 26% below the baseline's
      technologies.coal.min_share: [null, 0.30, 0.29]
      technologies.gas.min_share: [null, 0.22, 0.22]
      technologies.diesel.max_share: [null, 0.25, 0.24]
  - name: Green energy
    set:
      max_share: 0.45
      renewable_share: [0.24, 0.35, 0.38]
      emission_cap_t: [525e6, 700e6, 875e6]      # 30% below the baseline's
      carbon_price_per_t: 30
