title: Critical loading
about: where the fluid fails, and what mends it
steps:
  - scenario: call-centre
    view: live
    reveal: curves
    at: 10
    node: agents
    say: >
      Fifty agents face a load that swings between 45 and 55. Callers who give up may join a retry pool.
      The fluid model ignores chance, yet tracks the number at the agents well. How does it do on the pool?
    predict:
      - {answer: as well, if: "{fluid_error@agents/retry} < 0.1"}
      - {answer: it misses by half or more, if: "{fluid_error@agents/retry} > 0.5"}
    then: >
      It is {fluid_error} at the agents, and {fluid_error@agents/retry} on the pool. The fluid lets nobody wait until the mean passes 50. Real days
      scatter round the mean, so on many of them callers wait, give up and retry.
    expect: ["{fluid_error} < 0.1", "{fluid_error@agents/retry} > 0.5"]

  - say: >
      The adjusted model averages the waiting over a normal spread of days, and is
      {adjusted_error@agents/retry} on the pool. Below, the classical variance spikes to
      {classical_variance}; adjusted peaks at {adjusted_variance} and simulation at {simulated_variance}.
    claims:
      - "{adjusted_error@agents/retry} < 0.05"
      - "{classical_variance} > 1.1 * {simulated_variance} and {adjusted_variance} < 1.1 * {simulated_variance}"

  - node: agents/retry
    say: >
      The trouble comes from lingering near the servers line, the shaded spells. Suppose that half
      as many calls again arrive, so the centre is plainly overloaded. What happens to the fluid's error?
    predict:
      - {answer: it grows, if: "{fluid_error} > {old.fluid_error}"}
      - {answer: it shrinks, if: "{fluid_error} < {old.fluid_error}"}
    type: agents.arrivals *= 1.5
    then: >
      From {old.fluid_error}, the fluid is now {fluid_error}. Far from the line every day behaves
      alike, and the fluid is good. It fails at critical load, where well-run centres are staffed.
    expect: ["{fluid_error} < 0.2 * {old.fluid_error}"]
