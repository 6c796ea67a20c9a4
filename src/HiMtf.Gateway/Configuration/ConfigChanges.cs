using System.Text.Json;
using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>How one configuration differs from another, under the names of the files' columns.</summary>
internal static class ConfigChanges
{
    public const string InInstruments = "in instruments.csv";

    private static readonly JsonSerializerOptions _columns = OptionsFor(JsonNamingPolicy.SnakeCaseLower);
    private static readonly JsonSerializerOptions _settings = OptionsFor(JsonNamingPolicy.CamelCase);

    /// <summary>All that differs, the gravest first.</summary>
    public static List<ValueChange> Between(Setup old, Setup now) =>
        EditGravity.GravestFirst([.. OfRulebook(old.Venue.Rulebook, now.Venue.Rulebook), .. OfAccess(old, now)]);

    /// <summary>What the journal can tell, which is all but credentials, dialects and operators.</summary>
    /// <param name="old">Null for a new data folder, in which nothing counts as a change.</param>
    public static List<ValueChange> Between(Rulebook? old, Rulebook now) =>
        old is null ? [] : EditGravity.GravestFirst(OfRulebook(old, now));

    /// <summary>What only the files know. No secret is repeated.</summary>
    public static List<ValueChange> OfAccess(Setup old, Setup now) =>
        [
            .. now.Venue.Profiles.Values.SelectMany(profile =>
                OfProfile(old.Venue.Profiles.GetValueOrDefault(profile.CompId) ?? new(profile.CompId), profile)
            ),
            .. OfRows(old.Operators, now.Operators, each => each.Name, "in operators.csv", OfOperator),
        ];

    private static List<ValueChange> OfRulebook(Rulebook old, Rulebook now) =>
        [
            .. OfRows(old.Listings, now.Listings, listing => listing.Isin, InInstruments, OfListing),
            .. OfRows(old.Members, now.Members, member => member.CompId, "in sessions.csv", OfMember),
            .. OfRows(old.Holidays, now.Holidays, date => $"{date:O}", "in holidays.csv", (_, _) => []),
            .. RiskLimitChanges.Between(old.RiskLimits ?? [], now.RiskLimits ?? []),
            .. OfProperties("market", old.Settings, now.Settings, _settings),
            .. OfProperties("rules", old.Tables, now.Tables, _columns).Select(AsEditedTable),
        ];

    private static JsonSerializerOptions OptionsFor(JsonNamingPolicy names) =>
        new()
        {
            PropertyNamingPolicy = names,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        };

    private static IEnumerable<ValueChange> OfRows<T>(
        T[] old,
        T[] now,
        Func<T, string> keyOf,
        string kind,
        Func<T?, T, IEnumerable<ValueChange>> compare
    )
    {
        if (old == now)
            yield break;

        var before = old.ToDictionary(keyOf);
        foreach (var row in now)
        {
            var changes = before.Remove(keyOf(row), out var was)
                ? compare(was, row)
                : [new(keyOf(row), kind, false, true), .. compare(default, row)];
            foreach (var change in changes)
                yield return change;
        }

        foreach (string removed in before.Keys)
            yield return new ValueChange(removed, kind, true, false);
    }

    private static List<ValueChange> OfProperties<T>(string subject, T? old, T now, JsonSerializerOptions names)
    {
        if (Equals(old, now))
            return [];

        var before = JsonSerializer.SerializeToNode(old, names);
        var after = JsonSerializer.SerializeToNode(now, names)!.AsObject();
        return ValueChange.Among(
            after.Select(cell => new ValueChange(subject, cell.Key, before?[cell.Key], cell.Value))
        );
    }

    // A new row shows the values that are not the defaults. A certificate's class is no column: its type gives it.
    private static List<ValueChange> OfListing(Listing? old, Listing now)
    {
        var before = (old ?? new Listing(now.Isin, "", now.Segment, 0)) with { Bands = null, Class = now.Class };
        List<ValueChange> changes =
        [
            .. OfProperties(now.Isin, before, now with { Bands = null }, _columns),
            .. ValueChange.Among(new ValueChange(now.Isin, "band", TextOf(old?.Bands), TextOf(now.Bands))),
        ];
        if (old is not null)
            return changes;
        return
        [
            new(now.Isin, "segment", null, Words.Of(now.Segment)),
            .. changes.Select(cell => cell with { Old = null }),
        ];
    }

    private static IEnumerable<ValueChange> OfColumns<T>(Columns columns, string subject, T old, T now) =>
        columns.All.OfType<ComparedColumn<T>>().Select(column => column.Compare(subject, old, now));

    private static List<ValueChange> OfMember(Membership? old, Membership now) =>
        ValueChange.Among(OfColumns(SessionColumns.Table, now.CompId, old, now));

    private static string? TextOf(Dated<int>? bands) =>
        bands is null ? null : string.Join(", ", bands.Versions.Select(band => $"{band.Value} since {band.From:O}"));

    // A whole table is too long to repeat. The journal has both versions.
    private static ValueChange AsEditedTable(ValueChange table) => table with { Old = "as it was", New = "edited" };

    private static List<ValueChange> OfProfile(SessionProfile old, SessionProfile now)
    {
        var oldHashes = old.Credentials.Passwords;
        ValueChange password = new(
            now.CompId,
            "password_hash",
            WordsFor(oldHashes),
            WordsFor(now.Credentials.Passwords)
        );
        return ValueChange.Among([password, .. OfColumns(SessionColumns.Table, now.CompId, old, now)]);

        string? WordsFor(PasswordHash[] hashes)
        {
            var words = hashes.Select(hash => oldHashes.Any(hash.IsSameAs) ? "a password" : "a new password");
            return hashes.Length == 0 ? null : string.Join(" and ", words);
        }
    }

    private static List<ValueChange> OfOperator(Operator? old, Operator now)
    {
        bool isSameToken = old?.TokenHash.SequenceEqual(now.TokenHash) == true;
        string? oldToken = old is null ? null : "a token";
        ValueChange token = new(now.Name, "token_hash", oldToken, isSameToken ? "a token" : "a new token");

        // A token with no firm is the venue's, and that must show when it is new.
        var shown = old is null ? now with { Firm = now.Firm ?? "every firm" } : now;
        return ValueChange.Among([token, .. OfColumns(Operator.Columns, now.Name, old, shown)]);
    }
}
