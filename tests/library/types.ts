// Never run. It passes `deno check` only if results have these types and these mistakes are refused.

import {
  aggregate,
  asofJoin,
  cogroup,
  connect,
  intervalJoin,
  join,
  type JoinOptions,
  type Pair,
  type ProcessModule,
  reconcile,
  split,
  union,
  type WindowPair,
} from "../../mod.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false;
declare function typeOf<Actual>(value: Actual): { is<Expected>(same: Same<Actual, Expected> & true): void };
declare function resultOf<T>(stream: ReadableStream<T>): T;

interface Order {
  id: string;
  user: { no: number };
  amount: number;
  ts: number;
}
interface Payment {
  id: string;
  ref?: string;
  at: Date;
}
declare const orders: Order[];
declare const payments: ReadableStream<Payment>;
declare const words: AsyncGenerator<string>;

typeOf(resultOf(union([orders, payments, words]))).is<Order | Payment | string>(true);
typeOf(resultOf(union([orders, orders], { time: (order) => order.ts }))).is<Order>(true);

typeOf(resultOf(intervalJoin(orders, payments, { key: "id", within: "5s" })))
  .is<Pair<string, Order, Payment>>(true);
typeOf(resultOf(intervalJoin(orders, payments, {
  leftKey: (order) => order.user.no,
  rightKey: "ref",
  rightTime: (payment) => payment.at,
  between: [0, "5s"],
  how: "unmatched",
  onLate(late) {
    if (late.input === "left") typeOf(late.record).is<Order>(true);
  },
}))).is<Pair<number | null, Order, null> | Pair<string | null, null, Payment>>(true);
typeOf(resultOf(join(orders, orders, { key: ["id", "user.no"], window: 10 })).key).is<[string, number]>(true);
typeOf(resultOf(join(orders, payments, { key: "id", session: 10, how: "left" })).right).is<Payment | null>(
  true,
);
declare const anyJoin: JoinOptions<Order, Payment>;
typeOf(resultOf(join(orders, payments, anyJoin)).left).is<Order | null>(true);
typeOf(resultOf(cogroup(orders, payments, { key: (record) => record.id, window: "1m" })))
  .is<WindowPair<string | null, Order[], Payment[]>>(true);
typeOf(resultOf(asofJoin(orders, payments)).right).is<Payment | null>(true);
typeOf(resultOf(asofJoin(orders, payments, { key: "id" })).right).is<Payment | null>(true);
typeOf(resultOf(asofJoin(orders, payments, { how: "inner" }))).is<Pair<null, Order, Payment>>(true);

const reconciled = resultOf(reconcile(orders, payments, { key: "id", within: 5 }));
typeOf(reconciled.ts).is<number>(true);
if (reconciled.status === "mismatched") {
  typeOf([reconciled.right, reconciled.differs] as const).is<readonly [Payment, string[]]>(true);
}
typeOf(resultOf(reconcile(orders, payments, { key: "id" })).ts).is<null>(true);

typeOf(resultOf(aggregate(orders, { key: "id" }))).is<{ key: string | null; count: number }>(true);
typeOf(resultOf(aggregate(orders, { window: "1s", sum: ["amount"], distinct: "user.no" }))).is<
  { key: null; ts: number; start: number; end: number; sum_amount: number | null; "distinct_user.no": number }
>(true);

typeOf(resultOf(connect(orders, payments))).is<{ left: Order } | { right: Payment }>(true);
typeOf(resultOf(connect(orders, words, { leftMap: (order) => order.amount > 0 ? order.amount : undefined })))
  .is<number | { right: string }>(true);
typeOf(resultOf(connect(orders, words, { leftMap: (order) => order.id, rightFlatMap: (word) => [...word] })))
  .is<string>(true);
declare const process: ProcessModule<Order, Payment, number, boolean>;
typeOf(resultOf(connect(orders, payments, { process, side: { lost: (order: Order) => order.id } })))
  .is<boolean>(true);
connect(orders, payments, { process: { left: (order) => typeOf(order).is<Order>(true) } });

const branches = split(union([orders, words]), {
  texts: (record) => typeof record === "string",
  lengths: { when: (record) => record !== "", as: (record) => String(record).length },
});
typeOf(resultOf(branches.texts)).is<string>(true);
typeOf(resultOf(branches.lengths)).is<number>(true);
typeOf(resultOf(branches.rest)).is<string | Order>(true);

// @ts-expect-error: a misspelt option
join(orders, payments, { key: "id", window: 10, slides: 5 });
// @ts-expect-error: only orders have a user
join(orders, payments, { key: (record) => record.user, window: 10 });
// @ts-expect-error: an as-of join has no unmatched right records
asofJoin(orders, payments, { how: "full" });
