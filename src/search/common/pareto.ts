/** The items that no other beats in both `cost` and `loss`, by rising cost. A dearer one must lose `margin` less. */
export function paretoFront<Item>(
  items: Item[],
  cost: (item: Item) => number,
  loss: (item: Item) => number,
  margin = 0,
): Item[] {
  const front: Item[] = [];
  let least = Infinity;
  for (const item of items.toSorted((a, b) => cost(a) - cost(b) || loss(a) - loss(b))) {
    if (!(loss(item) < least - margin)) continue;
    front.push(item);
    least = loss(item);
  }
  return front;
}
