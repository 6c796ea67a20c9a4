using System.Security.Cryptography;
using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

internal enum Access
{
    ReadOnly,
    Full,
}

/// <summary>Someone who may call the admin API. A token is long and random, so a fast hash of it is enough.</summary>
/// <param name="Firm">The firm whose risk officer this is; or null for an operator of the venue's.</param>
internal sealed record Operator(string Name, byte[] TokenHash, Access Access, string? Firm = null)
{
    public const string BuiltInName = "admin";
    public const string TokenFile = "admin-token";

    private const int TokenLength = 48;

    public static readonly Columns Columns = new(
        Required:
        [
            CommonColumns.Name,
            new("token_hash"),
            new ComparedColumn<Operator?>(new("access", "accesso"), row => row is null ? null : Words.Of(row.Access)),
        ],
        Optional: [new ComparedColumn<Operator?>(CommonColumns.Firm, row => row?.Firm) { Protects = true }]
    );

    public static string NewToken() => RandomNumberGenerator.GetHexString(TokenLength, lowercase: true);

    public static byte[] HashOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    /// <summary>Every hash is compared in full, so the time taken tells nothing of any token.</summary>
    public static Operator? Find(IEnumerable<Operator> operators, string token)
    {
        byte[] hash = HashOf(token);
        var matches = operators.Where(other => CryptographicOperations.FixedTimeEquals(other.TokenHash, hash)).ToList();
        return matches.FirstOrDefault();
    }

    /// <summary>HIMTF_ADMIN_TOKEN, or else the one in the data folder, which is made if need be.</summary>
    public static string BuiltInToken(string dataPath)
    {
        string path = Path.Combine(dataPath, TokenFile);
        string? known = Secret.Read("ADMIN_TOKEN");
        if (known is null && File.Exists(path))
            known = File.ReadAllText(path).Trim();
        if (!string.IsNullOrEmpty(known))
            return known;

        string token = NewToken();
        using (var file = new StreamWriter(Secret.CreatePrivateFile(path)))
            file.WriteLine(token);
        return token;
    }

    public static Operator[] ReadAll(ConfigFolder folder, Membership[] members, Faults faults)
    {
        HashSet<string> names = new([BuiltInName, Actor.Venue.Name], StringComparer.OrdinalIgnoreCase);
        return [.. folder.Open("operators.csv", Columns, faults).Rows.Select(row => Read(row, names, members))];
    }

    private static Operator Read(Row row, HashSet<string> takenNames, Membership[] members)
    {
        row.Require("name", "token_hash", "access");
        if (!takenNames.Add(row.Code("name", SessionFile.MaxNameLength) ?? ""))
            row.Fault("name", $"{row.Cell("name")} is a duplicate, or is kept for the venue's own use");

        byte[] hash = [];
        if (Secret.IsSha256(row.Cell("token_hash")))
            hash = Convert.FromHexString(row.Cell("token_hash"));
        else
            row.Fault("token_hash", "it must be what 'himtf new-token' prints");
        return new Operator(row.Cell("name"), hash, row.Choice<Access>("access") ?? default, ReadFirm(row, members));
    }

    private static string? ReadFirm(Row row, Membership[] members)
    {
        string? name = row.Text("firm");
        var member = Find(name);
        if (name is not null && member is null)
            row.Fault(
                "firm",
                $"sessions.csv has no firm {name}{Names.SayNearest(name, members.Select(other => other.Firm))}"
            );

        // Under a column of remarks, the last cell of a firm's line would be dropped, and the token be the venue's.
        if (name is null && Find(row.Cells.ElementAtOrDefault(3)) is { } meant)
            row.Fault("name", $"{meant.Firm} is in the fourth column, which is not headed firm");
        return member?.Firm ?? name;

        Membership? Find(string? firm) =>
            Array.Find(members, member => member.Firm.Equals(firm, StringComparison.OrdinalIgnoreCase));
    }
}
