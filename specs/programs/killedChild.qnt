/// Two calls of `execFile` through one capability, each of whose children has written its own name
/// and is then stopped. What does each call's error carry?
module killedChild {
  type Command = Start | Stop({ place: str, cause: str })
  /// An output is the names that it holds, in order.
  type Report = { code: str, stdout: str, stderr: str }
  type Outcome = Done | Rejected(str -> Report)

  var isStopped: bool
  var last: { command: Command, outcome: Outcome }

  pure val CALLS = Set("a", "b")
  /// `unseenExpiry` is a deadline of which no timer tells, after which the child writes "late".
  pure val CODES: str -> str = Map(
    "revocation" -> "ERR_CAP_REVOKED", "expiry" -> "ERR_CAP_EXPIRED", "unseenExpiry" -> "ERR_CAP_EXPIRED",
    "timeout" -> "SIGTERM", "signal" -> "ABORT_ERR", "maxBuffer" -> "ERR_CHILD_PROCESS_STDIO_MAXBUFFER"
  )

  pure def report(cause: str, call: str): Report = { code: CODES.get(cause), stdout: call, stderr: call }

  action init = all { isStopped' = false, last' = { command: Start, outcome: Done } }

  action step = {
    nondet place = Set("subprocess", "sandbox").oneOf()
    nondet cause = CODES.keys().oneOf()
    all {
      not(isStopped),
      isStopped' = true,
      last' = { command: Stop({ place: place, cause: cause }), outcome: Rejected(CALLS.mapBy(call => report(cause, call))) },
    }
  }

  /// All that the call's own child wrote before it was stopped, and nothing else.
  val keepsOwnOutput: bool = match last.outcome {
    | Rejected(reports) => CALLS.forall(c => reports.get(c).stdout == c and reports.get(c).stderr == c)
    | _ => true
  }

  observation isRevoked = last.command == Stop({ place: "sandbox", cause: "revocation" })
}
