title: A what-if meeting
about: from baseline to report
steps:
  - scenario: emergency
    view: live
    node: doctors
    at: "13:00"
    say: >
      It is 13:00 in an emergency department and the bottleneck is {bottleneck}: about {queue_peak}
      patients are waiting by {queue_peak_time}. Before trying anything, pin today's roster as the baseline.
    claims: ["{bottleneck} = doctors"]
    press: c
    then: Pinned. Compare will now run every idea against this roster, on the very same patients.

  - view: compare
    say: >
      A patient waits {mean_wait} for a doctor, on average. Someone proposes two more doctors from
      10:00 to 14:00: eight hours on top of the day's {server_time}. How far does that wait fall?
    predict:
      - {answer: by under a tenth, if: "{mean_wait} > 0.9 * {mean_wait_baseline}"}
      - {answer: by a quarter, if: "{mean_wait} < 0.9 * {mean_wait_baseline} and {mean_wait} > 0.62 * {mean_wait_baseline}"}
      - {answer: by about half, if: "{mean_wait} < 0.62 * {mean_wait_baseline}"}
    type: doctors.servers += 2 @ 10:00..14:00
    then: >
      It falls to {mean_wait}, as the hours go where the queue builds. The longest wait is now
      at x-ray, {mean_wait@x-ray}: the bottleneck has moved there.
    expect: ["{mean_wait} < 0.62 * {mean_wait_baseline}", "{mean_wait@x-ray} > {mean_wait}"]

  - node: total
    say: >
      Over the whole visit, waiting is down from {mean_wait_baseline} to {mean_wait}. The intervals show
      that this is not noise. Now follow the queue, and staff x-ray too.
    claims: ["{mean_wait} < 0.9 * {mean_wait_baseline}"]
    type: x-ray.servers += 1 @ 12:00..20:00
    then: "{verdict}"
    expect: ["{mean_wait} < {old.mean_wait}"]

  - say: >
      Leave with the answer. The report is one page with the verdict, the charts, the assumptions and
      the command that reproduces it. Name the file, or press esc to skip it.
    press: x
    then: That is the meeting. w saves the scenario with these changes, and g suggests a whole roster.
