using System.Text.Json.Serialization;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>
/// How one rulebook differs from another in its rows. Finding that takes time, so it is done away from the core. It is
/// stored as JSON.
/// </summary>
/// <param name="RiskLimits">A scope's limits are removed and added together.</param>
/// <param name="Members">All of them; or null if they are the same.</param>
internal sealed record RulebookEdit(ListEdit<Listing> Listings, ListEdit<RiskLimit> RiskLimits, Membership[]? Members)
{
    /// <summary>All of them; or null if they are the same.</summary>
    public DateOnly[]? Holidays { get; init; }

    /// <inheritdoc cref="Holidays"/>
    [JsonPropertyName("Assumptions")]
    public MarketSettings? Settings { get; init; }

    [JsonIgnore]
    public bool IsEmpty =>
        Listings.IsEmpty && RiskLimits.IsEmpty && this is { Members: null, Holidays: null, Settings: null };

    /// <returns>Null if a rule table is different.</returns>
    public static RulebookEdit? Between(Rulebook old, Rulebook wanted)
    {
        if (!StoredJson.AreEqual(old.Tables, wanted.Tables))
            return null;

        var listings = Between(old.Listings, wanted.Listings, listing => listing.Isin);
        var limits = Between(old.RiskLimits ?? [], wanted.RiskLimits ?? [], limit => limit.Scope);
        return new RulebookEdit(listings, limits, old.Members.SequenceEqual(wanted.Members) ? null : wanted.Members)
        {
            Holidays = old.Holidays.SequenceEqual(wanted.Holidays) ? null : wanted.Holidays,
            Settings = old.Settings == wanted.Settings ? null : wanted.Settings,
        };
    }

    public Rulebook ApplyTo(Rulebook old) =>
        old with
        {
            Listings = Listings.ApplyTo(old.Listings),
            Members = Members ?? old.Members,
            Holidays = Holidays ?? old.Holidays,
            Settings = Settings ?? old.Settings,
            RiskLimits = RiskLimits.ApplyTo(old.RiskLimits ?? []) is { Length: > 0 } limits ? limits : null,
        };

    private static ListEdit<T> Between<T, TKey>(T[] old, T[] wanted, Func<T, TKey> keyOf)
        where TKey : notnull
    {
        bool isSameInOrder =
            old.Length == wanted.Length && old.Zip(wanted).All(pair => IsSameRow(pair.First, pair.Second));
        if (isSameInOrder)
            return new ListEdit<T>([], []);

        var before = old.ToLookup(keyOf);
        var kept = wanted
            .GroupBy(keyOf)
            .Where(rows => AreSame(before[rows.Key], rows))
            .Select(rows => rows.Key)
            .ToHashSet();
        return new ListEdit<T>(
            [.. Enumerable.Range(0, old.Length).Where(index => !kept.Contains(keyOf(old[index])))],
            Array.FindAll(wanted, row => !kept.Contains(keyOf(row)))
        );

        static bool AreSame(IEnumerable<T> left, IEnumerable<T> right) =>
            left.SequenceEqual(right) || StoredJson.AreEqual(left, right);

        // A row that holds an array is equal only to itself.
        static bool IsSameRow(T left, T right) => Equals(left, right) || StoredJson.AreEqual(left, right);
    }
}

/// <summary>A row that is changed is removed, and added again at the end.</summary>
/// <param name="Removed">Indexes, from the lowest.</param>
internal sealed record ListEdit<T>(int[] Removed, T[] Added)
{
    [JsonIgnore]
    public bool IsEmpty => Removed.Length == 0 && Added.Length == 0;

    public IEnumerable<T> RemovedFrom(T[] old) => Removed.Select(index => old[index]);

    public T[] ApplyTo(T[] old)
    {
        if (IsEmpty)
            return old;

        var rows = new T[old.Length - Removed.Length + Added.Length];
        int from = 0;
        foreach (var (removedBefore, end) in Removed.Append(old.Length).Index())
        {
            Array.Copy(old, from, rows, from - removedBefore, end - from);
            from = end + 1;
        }

        Added.CopyTo(rows, rows.Length - Added.Length);
        return rows;
    }
}
