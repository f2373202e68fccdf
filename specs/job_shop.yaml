name: Job shop
description: Machines break down, and there are fewer operators than work places. Gears are hardened in batches.
time_unit: min

parameters:
  operators: {default: 3, description: "Operators shared by the lathes, the mill and inspection"}
  lathes: {default: 2, description: Lathes}
  mill_repair: {default: 30 min, description: Mean time to repair the mill}
  least_load: {default: 4, description: Gears that the furnace waits for; it holds 6}

resources:
  operator: {units: operators}

entities:
  gear:  # turning, milling, furnace, inspection
    arrivals: {to: turning, rate: 2/h}
  shaft:  # turning, inspection
    arrivals: {to: turning, rate: 1.5/h}

queues:
  turning:
    servers: lathes
    needs: {operator: 1}
    service: {gamma: {mean: 20, sd: 6}}
    routing: milling
    by_entity:
      shaft: {service: {gamma: {mean: 24, sd: 8}}, routing: inspection}
    failures:  # a tool wears only while it cuts
      clock: busy
      between: {exponential: {mean: 5 h}}
      repair: {uniform: {min: 10, max: 30}}
  milling:
    needs: {operator: 1}
    service: {triangular: {min: 10, mode: 14, max: 21}}
    routing: furnace
    failures:
      between: {exponential: {mean: 7.5 h}}
      repair: {erlang: {k: 2, mean: mill_repair}}
  furnace:  # runs unattended
    batch: {min: least_load, max: 6, timeout: 2 h}
    service: 90
    routing: inspection
  inspection:
    needs: {operator: 1}
    service: {uniform: {min: 3, max: 7}}

run:
  until: {time: 70 d}
  warmup: 1 d

# Interrupted work resumes and frees its operator meanwhile, so breakdowns add no busy time.
expect:
  system.throughput: {value: 3.5/h, within: 2.5%}
  furnace.throughput: {value: 2/h, within: 3%}
  turning.utilization: {value: 76/120, within: 2.5%}  # 2 * 20 + 1.5 * 24 minutes an hour, on two lathes
  milling.utilization: {value: 30/60, within: 3%}
  operator.utilization: {value: 123.5/180, within: 2.5%}  # 76 + 30 + 3.5 * 5 minutes an hour, among three
  turning.down_servers.mean: {value: 76/60 * 20/300, within: 9%}  # 20 of repair for each 300 of cutting
  milling.down_servers.mean: {value: 30/480, within: 13%}  # 30 of repair in a cycle of 450 + 30
