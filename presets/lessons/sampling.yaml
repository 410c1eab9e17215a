title: Exact sampling
about: the long run, with no warm-up to guess
steps:
  - scenario: erlang
    view: map
    reveal: steady
    panel: 1
    say: >
      Two servers are busy nine tenths of the time, and one service takes 0.4. How long must a run
      from empty go on before its mean count is within 5% of the long-run one?
    predict:
      - {answer: a few service times, if: "{warm_up} < 4"}
      - {answer: dozens of them or more, if: "{warm_up} > 4"}
    then: >
      It takes about {warm_up} to get near {drawn_mean}. The usual cure is to throw away a warm-up, but you must guess its
      length, and some bias always remains.
    expect: ["{warm_up} > 10"]

  - view: steady
    say: >
      Exact sampling looks back instead. An upper queue and an empty one start in the past and meet the
      same customers. Once they meet, the start no longer matters. That took {depth} arrivals on average.
    claims: ["{depth} > 1"]
    predict:
      - {answer: a lighter load looks back less far, if: "{depth} < {old.depth}"}
      - {answer: further, if: "{depth} > {old.depth}"}
    press: a
    then: >
      At {load} load it takes {depth} arrivals, down from {old.depth}. Each draw finds its own
      depth, so there is nothing to tune.
    expect: ["{depth} < 0.6 * {old.depth}"]

  - scenario: single
    changes: ["desk.arrivals = 20"]
    view: steady
    say: >
      Here Erlang's formula gives the answer, so we can check. {draws} draws have a mean of {drawn_mean}
      against {formula_mean}, and the chi-square p-value is {p_value}: the histogram fits.
    claims:
      - "{drawn_mean} > 0.98 * {formula_mean} and {drawn_mean} < 1.02 * {formula_mean}"
      - "{p_value} > 0.001"
