// The second migration. Replicas of the first keep running through it and after it, so:
// - It alters no table. That would lock out their polls.
// - It adds no table or function, to which their role would have no rights.
// - A function answers as before, unless the call has a field that they never send.
import { pruning, ENDS_AT, datedStamp } from "./version-2-prune.js";
import { trading } from "./version-2-trade.js";
import { CHANNEL } from "./types.js";

export const ENDED_INDEX = "capward_tokens_ended";

/** A disabled subscription counts too: its tables are even further behind. */
export const refuseLogicalReplica = (name: string): string => `
  if exists (select from pg_catalog.pg_subscription_rel where srrelid in (
    '"${name}".tokens'::regclass, '"${name}".revocations'::regclass, '"${name}".holdings'::regclass))
  then
    raise exception using errcode = 'CW002', message = 'The schema "${name}" is a logical replica, '
      'which may not have heard of a revocation. Connect to the primary, or drop the subscription '
      'to make this the primary.';
  end if;`;

const guards = (s: string, name: string): string => `
create or replace function ${s}.primary_time() returns double precision language plpgsql as $f$ begin
  if pg_is_in_recovery() then raise exception 'this server is a standby'; end if;
  ${refuseLogicalReplica(name)}
  return ${s}.ms(clock_timestamp());
end $f$;

-- Each write begins with this. A weaker setting reports a commit that a crash or a failover can undo.
create or replace function ${s}.be_durable() returns void language plpgsql as $f$ begin
  ${refuseLogicalReplica(name)}
  if current_setting('synchronous_commit') not in ('on', 'remote_apply') then
    perform set_config('synchronous_commit', 'on', true);
  end if;
end $f$;
`;

const revoking = (s: string, name: string): string => `
create or replace function ${s}.revoke(call json) returns json language plpgsql as $f$
declare asked uuid := call->>'id'; is_news boolean;
begin
  perform ${s}.be_durable();
  -- Before the lock that all revocations share, so that a locked row holds up no other.
  update ${s}.tokens set revoked_at = clock_timestamp() where id = asked and revoked_at is null;
  is_news := found;
  -- Held until the commit, so that revisions become visible in order.
  perform pg_advisory_xact_lock(hashtext('capward revocations'), hashtext('${name}'));
  -- Even with no news. The commit that revoked or pruned the token may not have reached the standby,
  -- and only a commit that has written waits for it.
  insert into ${s}.revocations (revision, stamp, token)
    select max(revision) + 1, ${datedStamp(s, "clock_timestamp()")}, case when is_news then asked end
    from ${s}.revocations;
  if is_news then perform pg_notify('${CHANNEL}', '${name}'); end if;
  return to_json(is_news or exists (select from ${s}.tokens where id = asked));
end $f$;
`;

// The log is now long, and a kept plan may have been made while it was short.
const plans = (s: string): string => `
alter function ${s}.poll(json) set enable_seqscan = off set jit = off;
alter function ${s}.revoke(json) set enable_seqscan = off set jit = off;
`;

/** It can be run again. `name` has been checked to need no escaping. */
export function version2(name: string): string {
  const s = `"${name}"`;
  // Building it holds up writes, but no poll.
  const index = `create index if not exists ${ENDED_INDEX} on ${s}.tokens ((${ENDS_AT}))
    where ${ENDS_AT} is not null;`;
  return index + guards(s, name) + revoking(s, name) + pruning(s) + trading(s) + plans(s);
}
