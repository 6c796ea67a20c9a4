using System.Security.Cryptography;
using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Configuration;

internal enum Access
{
    ReadOnly,
    Full,
}

/// <summary>Someone who may call the admin API. A token is long and random, so a fast hash of it is enough.</summary>
internal sealed record Operator(string Name, byte[] TokenHash, Access Access)
{
    public const string BuiltInName = "admin";
    public const string TokenFile = "admin-token";

    private const int TokenLength = 48;

    private static readonly Columns _columns = new("name,token_hash,access");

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

        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string token = NewToken();
        using (var file = new StreamWriter(path, options))
            file.WriteLine(token);
        return token;
    }

    public static Operator[] ReadAll(ConfigFolder folder, Faults faults)
    {
        HashSet<string> names = new([BuiltInName, Actor.Venue.Name], StringComparer.OrdinalIgnoreCase);
        return [.. folder.Open("operators.csv", _columns, faults).Rows.Select(row => Read(row, names))];
    }

    private static Operator Read(Row row, HashSet<string> takenNames)
    {
        row.Require("name", "token_hash", "access");
        if (!takenNames.Add(row.Code("name", SessionFile.MaxNameLength) ?? ""))
            row.Fault("name", $"{row.Cell("name")} is a duplicate, or is kept for the venue's own use");

        byte[] hash = [];
        if (Secret.IsSha256(row.Cell("token_hash")))
            hash = Convert.FromHexString(row.Cell("token_hash"));
        else
            row.Fault("token_hash", "it must be what 'himtf new-token' prints");
        return new Operator(row.Cell("name"), hash, row.Choice<Access>("access") ?? default);
    }
}
