namespace HiMtf.Gateway.Admin;

internal sealed record InstrumentPage(int Total, IReadOnlyList<InstrumentView> Items);

internal sealed record LevelView(decimal Price, long Quantity, int Orders);

internal sealed record BookView(
    InstrumentView Instrument,
    IReadOnlyList<LevelView> Bids,
    IReadOnlyList<LevelView> Offers,
    IReadOnlyList<TradeView> Trades
);
