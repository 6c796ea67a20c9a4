using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// Finds the listings that have each word that was typed, in an ISIN, a symbol or a name. Case, accents, signs and the
/// order of the words do not count.
/// </summary>
internal sealed class InstrumentSearch(Listing[] listings)
{
    // A space can be in no typed word, and so keeps the three names apart.
    private readonly string[] _keys = Array.ConvertAll(listings, listing =>
        $" {listing.Isin} {KeyOf(listing.Symbol ?? "")} {KeyOf(listing.Name)} "
    );

    /// <returns>Those that have it as a whole name come first.</returns>
    public IEnumerable<Listing> Find(string typed)
    {
        string[] words = Array.ConvertAll(typed.Split(' '), KeyOf);
        string whole = $" {string.Concat(words)} ";
        var found = Enumerable.Range(0, listings.Length).Where(index => HasAll(_keys[index], words));
        return found
            .OrderBy(index => !_keys[index].Contains(whole, StringComparison.Ordinal))
            .Select(index => listings[index]);
    }

    private static string KeyOf(string text) => string.Concat(Names.KeyOf(text).Where(char.IsLetterOrDigit));

    private static bool HasAll(string key, string[] words)
    {
        foreach (string word in words)
        {
            if (!key.Contains(word, StringComparison.Ordinal))
                return false;
        }

        return true;
    }
}
