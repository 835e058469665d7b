\ One tent, at most one stove and some meals, within a weight and a budget. The figures are made up.
Maximize
 comfort: 6 tent_light + 9 tent_roomy + 4 stove_gas + 6.5 stove_wood + 1.2 meals
Subject To
 tent:   tent_light + tent_roomy = 1
 stove:  stove_gas + stove_wood <= 1
 kg:     2 tent_light + 7 tent_roomy + 3 stove_gas + 6 stove_wood + 0.6 meals <= 12
 spend:  price - 300 tent_light - 180 tent_roomy - 60 stove_gas - 25 stove_wood - 8 meals = 0
Bounds
 2 <= meals <= 6
 price <= 370
Generals
 meals
Binaries
 tent_light tent_roomy stove_gas stove_wood
End
