name: Emergency department
description: Demand and staff follow the clock. A patient keeps a bed from assessment to discharge.
time_unit: min

parameters:
  demand: {default: 1, description: Multiplies the arrival rate at every hour}
  day_doctors: {default: 5, description: Doctors from 08:00 to midnight}
  night_doctors: {default: 2, description: Doctors from midnight to 08:00}
  beds: {default: 14, description: Beds in the treatment area}
  tested: {default: 60%, description: Share of patients who need an X-ray and blood tests}

resources:
  doctor:
    units: {schedule: {0: night_doctors, "08:00": day_doctors}, cycle: 24 h}
  bed: {units: beds}

entities:
  patient:  # not triaged yet
    arrivals:
      to: triage
      rate:  # 144 a day, or 6 an hour
        schedule:
          "00:00": 3 * demand per hour
          "04:00": 2 * demand per hour
          "08:00": 7 * demand per hour
          "10:00": 10 * demand per hour
          "13:00": 8 * demand per hour
          "20:00": 6 * demand per hour
        cycle: 24 h
  urgent: {priority: 1}
  standard: {priority: 2}

queues:
  triage:
    servers: {schedule: {0: 1, "08:00": 2, "22:00": 1}, cycle: 24 h}
    service: {triangular: {min: 3, mode: 5, max: 10}}
    routing:
      - {probability: 20%, to: assessment, becomes: urgent}
      - {probability: 80%, to: assessment, becomes: standard}
  assessment:
    servers: unlimited  # doctors and beds are the limit
    discipline: priority
    needs: {doctor: 1}
    takes: {bed: 1}
    service: {lognormal: {mean: 17.5, sd: 8}}
    by_entity:
      urgent: {service: {lognormal: {mean: 30, sd: 15}}}
    target_wait: 30
    routing:
      - {probability: tested, to: {fork: {branches: [xray, lab], then: review}}}
      - {probability: 1 - tested, to: discharge}
  xray:
    servers: 2
    discipline: priority
    service: {gamma: {mean: 12, sd: 4}}
    routing: join
  lab:
    servers: unlimited
    service: {uniform: {min: 25, max: 55}}
    routing: join
  review:
    servers: unlimited
    discipline: priority
    needs: {doctor: 1}
    service: {gamma: {mean: 10, sd: 5}}
    routing: discharge
  discharge:
    servers: unlimited
    service: {uniform: {min: 10, max: 30}}
    returns: [bed]

run:
  until: {time: 28 d}
  warmup: 1 d

# Nobody is lost, so the mean number busy is the rate of visits times the mean service.
expect:
  system.throughput: {value: 6/h, within: 3%}
  urgent.throughput: {value: 1.2/h, within: 6%}
  triage.busy_servers.mean: {value: 0.6, within: 3%}  # 0.1 a minute, for 6
  doctor.in_use.mean: {value: 2.6, within: 3%}  # 0.1 * (20% * 30 + 80% * 17.5 + 60% * 10)
  xray.utilization: {value: 0.36, within: 4%}  # 0.06 * 12 / 2
  lab.size.mean: {value: 2.4, within: 4%}  # 0.06 * 40
  bed.in_use.max: {max: beds}
