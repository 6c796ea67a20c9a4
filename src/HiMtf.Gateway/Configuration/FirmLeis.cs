using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Configuration;

/// <summary>The legal entity identifiers (ISO 17442) in sessions.csv. A firm has one, on any of its rows.</summary>
internal sealed class FirmLeis
{
    private const string Column = "lei";
    private const int Length = 20;

    private readonly Dictionary<string, (string Lei, int Line)> _byFirm = new(StringComparer.OrdinalIgnoreCase);

    public string? Of(string firm) => _byFirm.GetValueOrDefault(firm).Lei;

    public void Read(Row row, string firm)
    {
        if (!row.Has(Column))
            return;
        string lei = row.Cell(Column).ToUpperInvariant();
        if (!HasForm(lei))
            row.Fault(Column, $"'{row.Cell(Column)}' must be an LEI: 18 letters or digits, and then 2 check digits");
        else if (!HasRightCheckDigits(lei))
            row.Fault(Column, $"{lei} does not match its check digits; look for a mistyped character");
        else if (!_byFirm.TryAdd(firm, (lei, row.Line)) && Of(firm) != lei)
            row.Fault(Column, $"{firm} has the LEI {Of(firm)} on line {_byFirm[firm].Line}, and a firm has only one");
    }

    private static bool HasForm(string lei) =>
        lei.Length == Length && lei.All(char.IsAsciiLetterOrDigit) && lei[^2..].All(char.IsAsciiDigit);

    // ISO 7064 MOD 97-10, in which a letter stands for two digits: A for 10, Z for 35.
    private static bool HasRightCheckDigits(string lei)
    {
        int remainder = 0;
        foreach (char c in lei)
        {
            int shifted = char.IsAsciiDigit(c) ? (remainder * 10) + (c - '0') : (remainder * 100) + (c - 'A' + 10);
            remainder = shifted % 97;
        }

        return remainder == 1;
    }
}
