using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using HiMtf.Market.Commands;

namespace HiMtf.Engine.Control;

/// <summary>
/// The short text by which a caller names a preview that it has seen. Its first part stands for the change and its new
/// values, and each further part for one warning. To cancel orders is a warning too.
/// </summary>
/// <remarks>Make it away from the core, as a fingerprint may take time.</remarks>
internal sealed partial class PlanText(Change change, string idPrefix)
{
    public const string HasChanged =
        "Nothing was done, as this is no longer what was previewed. Here is a new preview.";

    // Orders wait while the changes are read. A reload's fingerprint covers all of its own.
    private const int MaxChanges = 1_000;

    private readonly string _change = $"{change.InWords(idPrefix)}\n{change.Fingerprint()}";

    public string Of(CommandResult preview) => string.Join('-', PartsOf(preview));

    /// <summary>Whether this preview has nothing that an earlier one did not show. A warning may have gone.</summary>
    public bool Allows(CommandResult preview, string expected) => !PartsOf(preview).Except(expected.Split('-')).Any();

    private static string HashOf(string text, int length) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..length];

    // A warning is the same one when only its figures have moved with trading.
    [GeneratedRegex(@"\b[0-9][0-9.,]*\b")]
    private static partial Regex Figure();

    private IEnumerable<string> PartsOf(CommandResult preview)
    {
        var values = preview
            .Changes.Take(MaxChanges)
            .Where(value => !value.Drifts)
            .Select(value => $"{value.Subject}\t{value.Name}\t{value.New?.ToJsonString()}");
        int more = Math.Max(0, preview.Changes.Count - MaxChanges);
        string head = HashOf($"{_change}\n{string.Join('\n', values)}\n{more}", length: 16);
        return preview.Warnings.Select(text => HashOf(Figure().Replace(text, ""), length: 6)).Distinct().Prepend(head);
    }
}
