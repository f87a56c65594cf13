// The second migration's `trade`. With `skips`, an offer whose rows are locked is left undone and
// answered as busy. A caller without it would take that for a spent budget, so it waits as before.

/** Long enough to queue behind other trades, which is how a popular token is shared fairly. */
const WAIT_FOR_ALL = "'50ms'";
const WAIT_FOR_ONE = "'20ms'";
/** After this, the offers that are left wait for nothing. */
const WAIT_AT_MOST = "interval '150 ms'";

const lockBudgets = (s: string): string => `
  ids := array(select unnest(chain) from ${s}.tokens where id = any (own));
  perform from ${s}.tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update`;

// A holder says how many uses it keeps, spent or not. The rest of what it was given returns to the
// budget, so a batch whose reply was lost comes back, and a repeated or late request does nothing.
const tradeAll = (s: string): string => `
  own := array(select (each->>'token')::uuid from json_array_elements(offers) each);
  ${lockBudgets(s)};
  for offer in select * from json_to_recordset(offers) as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from ${s}.tokens where id = offer.token;
    select * into mine from ${s}.holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from ${s}.tokens where id = any (ids);
      update ${s}.tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from ${s}.holdings where holder = offer.holder;
      else
        insert into ${s}.holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := ${s}.recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;
`;

// A block that fails gives up its locks. The time limit must not last until the commit, which takes
// a lock to notify.
const tradeUnlocked = (s: string): string => `
  begin
    perform set_config('lock_timeout', ${WAIT_FOR_ALL}, true);
    ${tradeAll(s)}
  exception when lock_not_available then
    answers := '{}';
    perform set_config('lock_timeout', ${WAIT_FOR_ONE}, true);
    for single in select json_array_elements(offers) loop
      begin
        if clock_timestamp() > started + ${WAIT_AT_MOST} then
          own := array[(single->>'token')::uuid];
          ${lockBudgets(s)} nowait;
        end if;
        offers := json_build_array(single);
        ${tradeAll(s)}
      exception when lock_not_available then
        answers := answers
          || json_build_object('fresh', 0, 'isAwaited', true, 'isGone', false, 'isBusy', true);
      end;
    end loop;
  end;
  perform set_config('lock_timeout', usual_timeout, true);`;

export const trading = (s: string): string => `
create or replace function ${s}.trade(call json) returns json language plpgsql
-- Otherwise each statement with an array is planned again for every offer. A kept plan must use the
-- indexes even if it was made while the tables were small.
set plan_cache_mode = force_generic_plan set enable_seqscan = off as $f$
declare
  -- Read once: each look into the call parses all its offers.
  caller uuid := call->>'process';
  patience interval := (call->>'patience')::double precision * interval '1 ms';
  offers json := call->'offers';
  started timestamptz := clock_timestamp();
  usual_timeout text := current_setting('lock_timeout');
  single json; own uuid[]; offer record; mine ${s}.holdings; ids uuid[];
  back bigint; fresh bigint; is_awaited boolean; answers json[] := '{}';
begin
  perform ${s}.be_durable();
  if call->>'skips' is null then
    ${tradeAll(s)}
  else
    ${tradeUnlocked(s)}
  end if;
  return to_json(answers);
end $f$;
`;
