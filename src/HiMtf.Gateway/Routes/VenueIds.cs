using System.Globalization;

namespace HiMtf.Gateway.Routes;

internal static class VenueIds
{
    /// <summary>The number in the id of an order or a trade; or 0, which nothing has.</summary>
    public static long NumberOf(string id, string prefix)
    {
        if (!id.StartsWith(prefix, StringComparison.Ordinal))
            return 0;
        var digits = id.AsSpan(prefix.Length);
        return long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : 0;
    }
}
