using System.Runtime.CompilerServices;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>
/// Every rate to the euro that a rulebook has given. An order keeps the index of the one in force when it arrived.
/// </summary>
internal sealed class EuroRates
{
    public const int Euro = 0;

    /// <summary>Another currency, for which no rate was given.</summary>
    public const int Unrated = -1;

    private const long UnitsPerCent = Price.UnitsPerWhole / 100;

    private readonly List<Price> _rates = [Price.From(1)];
    private readonly Dictionary<Price, int> _indexes = [];

    /// <summary>Converts a value, rounding up to a cent. With no rate, it counts as nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Int128 ToEuro(Int128 units, Price rate) =>
        rate.Units == Price.UnitsPerWhole ? units : Convert(units, rate);

    /// <summary>The largest quantity that is worth no more than so many euro.</summary>
    public static long MostFor(Int128 euroUnits, Price price, Price rate)
    {
        if (rate.Units != Price.UnitsPerWhole)
            euroUnits -= euroUnits % UnitsPerCent;
        var most = euroUnits * Price.UnitsPerWhole / (price * rate.Units);
        return (long)Int128.Clamp(most, 0, Listing.MaxQuantityLimit);
    }

    /// <summary>No price for <see cref="Unrated"/>.</summary>
    public Price this[int index] => index == Unrated ? default : _rates[index];

    public int IndexFor(Listing listing)
    {
        if (listing.Currency == "EUR")
            return Euro;
        return listing.EurRate is { } rate ? IndexOf(Price.From(rate)) : Unrated;
    }

    public void Save(Stream stream) => stream.PutJson(_rates.Skip(1).Select(rate => rate.Units));

    public void Load(Stream stream) => Array.ForEach(stream.TakeJson<long[]>(), units => IndexOf(new Price(units)));

    private static Int128 Convert(Int128 units, Price rate)
    {
        const long PerCent = UnitsPerCent * Price.UnitsPerWhole;
        return ((units * rate.Units) + PerCent - 1) / PerCent * UnitsPerCent;
    }

    private int IndexOf(Price rate)
    {
        if (_indexes.TryAdd(rate, _rates.Count))
            _rates.Add(rate);
        return _indexes[rate];
    }
}
