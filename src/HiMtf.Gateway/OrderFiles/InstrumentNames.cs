using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

internal sealed record NamedInstrument(string Isin, string? Symbol, string Name);

/// <summary>
/// Finds the instrument that a person means: by its symbol in any case, its name, or one word of that.
/// </summary>
internal sealed class InstrumentNames(IReadOnlyList<NamedInstrument> instruments)
{
    private const int MinWordLetters = 4;

    private readonly ILookup<string?, NamedInstrument> _bySymbol = instruments.ToLookup(
        instrument => instrument.Symbol,
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Lazy<ILookup<string, NamedInstrument>> _byName = new(() =>
        instruments.ToLookup(instrument => Names.KeyOf(instrument.Name))
    );

    private readonly Lazy<ILookup<string, NamedInstrument>> _byWord = new(() =>
        instruments
            .SelectMany(instrument => WordsOf(instrument.Name).Select(word => (word, instrument)))
            .ToLookup(entry => entry.word, entry => entry.instrument)
    );

    public static InstrumentNames Of(IEnumerable<Listing> listings) =>
        new([.. listings.Select(listing => new NamedInstrument(listing.Isin, listing.Symbol, listing.Name))]);

    /// <summary>The ISIN; or the text as it is, if it names no instrument or several.</summary>
    public string IsinOf(string text) => Isin.FromTyped(text) ?? (FindWhole(text) ?? FindByWord(text))?.Isin ?? text;

    /// <param name="error">Is told of each name that is only a part of its instrument's.</param>
    public IEnumerable<OrderLine> Resolve(IEnumerable<OrderLine> orders, TextWriter error)
    {
        RefuseTwoInstruments(orders);
        Dictionary<string, string> isinByText = [];
        return orders.Select(order => order.NamesIsin ? order : order with { Instrument = Look(order.Instrument) });

        string Look(string text)
        {
            if (isinByText.TryGetValue(text, out string? isin))
                return isin;
            if (FindWhole(text) is null && FindByWord(text) is { } meant)
                error.Warn($"'{text}' is read as {meant.Name}, {meant.Isin}");
            return isinByText[text] = IsinOf(text);
        }
    }

    private static IEnumerable<string> WordsOf(string name) =>
        name.Split(' ').Select(Names.KeyOf).Where(word => word.Count(char.IsLetter) >= MinWordLetters).Distinct();

    // A bank's own description, which names no instrument, says nothing against the ISIN.
    private void RefuseTwoInstruments(IEnumerable<OrderLine> orders)
    {
        var faults = new Faults();
        foreach (var order in orders.TakeWhile(order => order.AlsoNamed.Length > 0))
        {
            foreach (string name in order.AlsoNamed.Where(name => name.Length > 0))
            {
                if ((Isin.FromTyped(name) ?? FindWhole(name)?.Isin) is { } isin && isin != IsinOf(order.Instrument))
                    faults.Add($"line {order.Line}", $"'{order.Instrument}' and '{name}' are not the same instrument");
            }
        }

        faults.ThrowIfAny();
    }

    private NamedInstrument? FindWhole(string text)
    {
        var alike = _bySymbol[text].ToList();
        if (alike.Count == 0)
            alike = [.. _byName.Value[Names.KeyOf(text)]];
        return alike is [var only] ? only : alike.Find(instrument => instrument.Symbol == text);
    }

    private NamedInstrument? FindByWord(string text)
    {
        bool isSeveralSymbols = _bySymbol.Contains(text);
        return !isSeveralSymbols && _byWord.Value[Names.KeyOf(text)].Take(2).ToList() is [var only] ? only : null;
    }
}
