using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

internal sealed record NamedInstrument(string Isin, string? Symbol, string Name);

/// <summary>Finds the instrument that a person means: by its symbol in any case, or by its whole name.</summary>
internal sealed class InstrumentNames(IReadOnlyList<NamedInstrument> instruments)
{
    private readonly ILookup<string?, NamedInstrument> _bySymbol = instruments.ToLookup(
        instrument => instrument.Symbol,
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Lazy<ILookup<string, NamedInstrument>> _byName = new(() =>
        instruments.ToLookup(instrument => Names.KeyOf(instrument.Name))
    );

    public static InstrumentNames Of(IEnumerable<Listing> listings) =>
        new([.. listings.Select(listing => new NamedInstrument(listing.Isin, listing.Symbol, listing.Name))]);

    /// <summary>The ISIN; or the text as it is, if it names no instrument or several.</summary>
    public string IsinOf(string text)
    {
        if (Isin.FindFault(text.ToUpperInvariant()) is null)
            return text.ToUpperInvariant();

        var alike = _bySymbol[text].ToList();
        if (alike.Count == 0)
            alike = [.. _byName.Value[Names.KeyOf(text)]];
        var found = alike is [var only] ? only : alike.Find(instrument => instrument.Symbol == text);
        return found?.Isin ?? text;
    }

    public List<OrderLine> Resolve(List<OrderLine> orders) =>
        orders.ConvertAll(order => order with { Instrument = IsinOf(order.Instrument) });
}
