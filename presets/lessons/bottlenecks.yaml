title: Transitory bottlenecks
about: a queue outlasts its surge, then moves
steps:
  - scenario: factory
    view: map
    reveal: live
    node: cut
    at: 0.4
    say: >
      A thousand jobs arrive in one surge, which peaks at time 0.5. Cut can do 1,500 per unit of time,
      and arrivals exceed that only from 0.375 to 0.625. When is its queue longest?
    predict:
      - {answer: at the peak of the surge, if: "{queue_peak_time} < 0.56"}
      - {answer: as arrivals drop below capacity, if: "{queue_peak_time} > 0.56"}
    then: >
      It peaks near {queue_peak} jobs at {queue_peak_time}. A queue grows for as long as more comes in
      than goes out, so it is longest when the rush seems to be over.
    expect: ["{queue_peak_time} > 0.58 and {queue_peak_time} < 0.68"]

  - view: bottlenecks
    at: 0.7
    say: >
      Each row is a machine through the day. Arrivals at cut fall below its capacity at 0.625, but the
      backlog takes until {overloaded_to} to drain. Paint, the slowest, is overloaded from
      {overloaded_from@paint} to {overloaded_to@paint}, long after the last arrival at 1.
    claims: ["{overloaded_to} > 0.75", "{overloaded_to@paint} > 1.2"]

  - node: paint
    at: 0.6
    say: >
      The bottleneck is {bottleneck}, whose queue reaches {queue_peak} jobs. Suppose that we
      treble its speed. What happens to the bottleneck?
    claims: ["{bottleneck} = paint"]
    predict:
      - {answer: there is none, if: "{bottleneck} = none"}
      - {answer: it stays at paint, if: "{bottleneck} = paint"}
      - {answer: it moves, if: "{bottleneck} != paint and {bottleneck} != none"}
    type: paint.service.rate *= 3
    then: >
      Paint's queue now peaks at {queue_peak}, and {bottleneck} is the bottleneck. Its queue of
      {queue_peak@cut} was there all along, behind a worse one.
    expect: ["{bottleneck} = cut", "{queue_peak} < 0.1 * {old.queue_peak}"]

  - node: drill
    say: >
      Drill is only critical: it works flat out, but cut feeds it no faster than it can go, and its
      queue peaks at {queue_peak}. Now relieve cut as well.
    claims: ["{overloaded_from} = never"]
    type: cut.service.rate *= 2
    then: >
      The surge passes straight through cut and lands on {bottleneck}, where {queue_peak} now queue.
      A bottleneck shields what lies behind it, so relieving one sends the queue down the line.
    expect: ["{bottleneck} = drill", "{queue_peak} > 2 * {old.queue_peak}"]
