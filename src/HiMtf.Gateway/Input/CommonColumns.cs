namespace HiMtf.Gateway.Input;

/// <summary>The columns that several kinds of file have, so that each takes the same headings everywhere.</summary>
internal static class CommonColumns
{
    public static readonly Column Isin = new(
        "isin",
        "codice isin, cod isin, isin code, SecurityID, codice titolo, symbol, simbolo, ticker, titolo, strumento, "
            + "instrument"
    );

    public static readonly Column Name = new(
        "name",
        "nome, denominazione, descrizione, description, titolo, strumento, festività"
    );

    public static readonly Column Type = new("type", "tipo, tipologia");
    public static readonly Column Band = new("band", "banda, fascia, banda di liquidità, liquidity band, gruppo");
    public static readonly Column From = new("from", "dal, da, in vigore dal, decorrenza, valid from, data");
    public static readonly Column MaxQuantity = Column.Number("max_quantity", "quantità massima, quantità max");
    public static readonly Column MaxValue = Column.Number("max_value", "controvalore massimo, controvalore max");
    public static readonly Column CompId = new("comp_id", "SenderCompID, session, sessione");
    public static readonly Column Firm = new("firm", "intermediario, aderente, società, banca");
    public static readonly Column Role = new("role", "ruolo");

    public static readonly Column Account = new(
        "account",
        "conto, dossier, account no, account number, numero conto, n conto"
    )
    {
        IsVerbatim = true,
    };
}
