namespace HiMtf.Gateway.Input;

/// <summary>The other names, Italian and English, that people give to the choices in a cell.</summary>
internal static class Synonyms
{
    private static readonly Dictionary<string, string[]> _ofChoices = Table(
        "buy: B, 1, A, C, acquisto, acquista, acquistare, comprare, acq, compra, compera, denaro",
        "sell: S, 2, V, vendita, vendi, vendere, vend, ven, lettera",
        "day: 0, GFD, good for day, oggi, giornaliero, giornaliera, giorno, giornata, valido per l'asta",
        "gtc: 1, good till cancel, good til cancel, good til canceled, good till canceled, "
            + "good til cancelled, good till cancelled, fino a revoca, valido fino a revoca, a revoca, VSC",
        "ioc: 3, immediate or cancel, FAK, fill and kill, esegui e cancella, EEC",
        "fok: 4, fill or kill, tutto o niente, TON",
        "gtd: 6, good till date, good til date, fino a data, a data, valido fino a data, VSD",
        "limit: 2, L, LMT, limit order, ordine limite, limite, limitato, con limite, a limite, "
            + "prezzo limite, con limite di prezzo",
        "order-driven: asta, asta settimanale",
        "hi-cert: certificati",
        "aim: AIM Italia",
        "member: aderente, membro",
        "specialist: specialista",
        "market-data: dati di mercato",
        "allow: consenti",
        "reject: rifiuta",
        "ignore: ignora",
        "alert: avvisa, avviso",
        "block: blocca, blocco",
        "cancel: cancella, revoca",
        "full: completo",
        "read-only: sola lettura",
        "leveraged: leva, a leva",
        "investment: investimento"
    );

    /// <summary>The choice that a cell names, by its own name or another; or null.</summary>
    public static string? FindChoice(string cell, IEnumerable<string> choices)
    {
        if (choices.Contains(cell))
            return cell;
        string key = Names.KeyOf(cell);
        return Names.Find(cell, choices)
            ?? choices.FirstOrDefault(choice => _ofChoices.GetValueOrDefault(choice, []).Contains(key));
    }

    /// <summary>Whether two cells are one word, or two names of one choice.</summary>
    public static bool AreAlike(string one, string other) =>
        (one.Any(char.IsLetter) && Names.KeyOf(one) == Names.KeyOf(other))
        || _ofChoices.Keys.Any(choice =>
            FindChoice(one, [choice]) is not null && FindChoice(other, [choice]) is not null
        );

    /// <summary>Matches the key of each name of a choice.</summary>
    public static string PatternOf(string choice) => string.Join('|', [Names.KeyOf(choice), .. _ofChoices[choice]]);

    private static Dictionary<string, string[]> Table(params string[] lines) =>
        lines.Select(line => line.Split(": ")).ToDictionary(parts => parts[0], parts => Names.KeysOf(parts[1]));
}
