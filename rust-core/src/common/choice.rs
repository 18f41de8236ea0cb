use rand::{Rng, RngExt};

/// Draws one item in proportion to its weight. If all weigh 0, it takes the last.
pub(crate) fn draw<T>(
    items: impl Iterator<Item = (T, f64)> + Clone,
    rng: &mut impl Rng,
) -> Option<T> {
    let mut left = items.clone().map(|item| item.1).sum::<f64>() * rng.random::<f64>();
    let mut chosen = None;
    for (item, weight) in items {
        chosen = Some(item);
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    chosen
}
