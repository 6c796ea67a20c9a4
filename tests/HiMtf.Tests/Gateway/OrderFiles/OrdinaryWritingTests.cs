namespace HiMtf.Tests;

/// <summary>Order files as a branch writes them.</summary>
public sealed class OrdinaryWritingTests : IDisposable
{
    private const string Header = "id,isin,side,quantity,price";
    private const string Order = $"A1,{Protected},buy,100,100.25";
    private const string Read = $"{Protected} buy 100 100.25";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData($"{Header},TimeInForce,account\n{Order},IOC,C-17", $"{Read} ioc C-17")]
    [InlineData($"{Header},validity,TIF,type\n{Order},fok,4,Limit", $"{Read} fok")]
    [InlineData($"ClOrdID,Symbol,Side,Qty,Price\nA1,{Protected},1,100,100.25", $"{Read} day")]
    [InlineData(
        $"Ordine;Titolo;Segno;Q.tà;Prezzo (€);Validità\nA1;{Protected};Compra;100;100,25;Giornaliero",
        $"{Read} day"
    )]
    [InlineData($"{Header}\nA1,lajatico,V,5,48.20", $"{Lajatico} sell 5 48.20 day")]
    [InlineData($"{Header}\nA1,Banca Popolare Lajatico,S,5,48.20", $"{Lajatico} sell 5 48.20 day")]
    [InlineData($"{Header}\nA1,{Protected},A,100,100.25", $"{Read} day")]
    [InlineData($"{Header}\nA1,{Protected},B,100,100.25", $"{Read} day")]
    public async Task Other_headings_and_words_are_read_with_no_warning(string text, string expected)
    {
        var (exitCode, output, error) = await CheckAsync(text, "--show");

        Assert.Equal((0, ""), (exitCode, error));
        Assert.Equal([expected], AsRead(output));
    }

    [Theory]
    [InlineData($"{Header}\n{Order}\nTotale,,,100,", "line 3: this is a total")]
    [InlineData($"{Header}\n{Order}\nTotale,1 ordine,,100,", "line 3: this is a total")]
    [InlineData($"#,{Header}\n1,{Order}", "column 1 (#): this column is ignored")]
    [InlineData($"Valore,{Header}\n#VALUE!,{Order}", "column 1 (Valore): this column is ignored")]
    [InlineData($"{Header},accounts\n{Order},the market desk", "column 6 (accounts): this column is ignored")]
    [InlineData($"{Header}\nA1,imola,buy,1,10", "'imola' is read as BANCA DI IMOLA")]
    [InlineData($"{Header}\n{Order}\n,,Grand total:,100,\"€ 10,025.00\"", "line 3: this is a total")]
    [InlineData($"{Header}\n{Order}\n,,,100,", "line 3: this is a total")]
    [InlineData(
        $"{Header}\n#1001,{Protected},buy,1,100\n# a remark, with an \"open quote\n{Order}",
        "line 2: '#1001' starts with #"
    )]
    [InlineData($"A0,{Protected},buy,1,100\n{Header}\n{Order}", "line 1: this reads as a whole row")]
    [InlineData($"{Header},Cliente\n{Order},7b", "column 6 (Cliente): this column is ignored")]
    [InlineData($"{Header},note\n{Order},", "column 6 (note): this column is ignored")]
    [InlineData($"{Header},amount\n{Order},", "column 6 (amount): this column is ignored")]
    [InlineData($"{Header},symbol\n{Order},SAMPLE-INV-CP", "column 6 (symbol): this column is ignored")]
    [InlineData($"{Header},type\n{Order},retail", "'retail' is no price type, and is ignored")]
    [InlineData($"{Header},,validity\n{Order},7b,", "column 6: this column has no heading")]
    public async Task What_is_left_out_is_named_once_and_the_rest_is_checked(string text, string warning)
    {
        var (exitCode, output, error) = await CheckAsync(text);

        Assert.Equal((0, "id,result,reason\nA1,OK,\n"), (exitCode, output));
        Assert.Single(error.TrimEnd().Split('\n')).Says(warning);
    }

    [Theory]
    [InlineData($"{Header},type\n{Order},market", "'market' is not a limit order")]
    [InlineData($"{Header},type\n{Order},Market-on-close", "'Market-on-close' is not a limit order")]
    [InlineData($"{Header}\n#N/A,{Protected},buy,1,100", "'#N/A' is a formula's error")]
    [InlineData($"{Header}\n1.23457E+11,{Protected},buy,1,100", "a spreadsheet has cut this number")]
    [InlineData($"{Header},Tipo\n{Order},al meglio", "'al meglio' is not a limit order")]
    [InlineData($"{Header},OrdType\n{Order},P", "'P' is not a limit order")]
    [InlineData($"{Header},type\n{Order},IOC", "'IOC' is a validity")]
    [InlineData($"{Header},Modalità\n{Order},Tutto o niente", "column 6: 'Tutto o niente' is a validity")]
    [InlineData($"{Header},note\n{Order},al meglio", "column 6: 'al meglio' is not a limit order")]
    [InlineData($"{Header},validity,TimeInForce\n{Order},day,IOC", "it says ioc, and the validity says day")]
    [InlineData($"{Header}\nA1,{Protected},-1,100,100", "'-1' must be buy or sell")]
    [InlineData($"{Header},note\n{Order},\"urgent\nA2,{Protected},buy,1,100,\n", "a quote is not closed")]
    [InlineData($"id,isin,side,quantity (lots),price\n{Order}", "the column quantity is missing")]
    public async Task An_instruction_that_cannot_be_obeyed_stops_the_file(string text, string fault)
    {
        var (exitCode, output, error) = await CheckAsync(text);

        Assert.Equal((2, ""), (exitCode, output));
        error.Says(fault);
    }

    [Fact]
    public async Task A_decimal_comma_that_made_two_cells_is_questioned()
    {
        var (_, _, error) = await CheckAsync($"{Header},note\nN1,{Protected},sell,100,100,25");

        error.Says("line 2, column 5 (price): this is read as 100, and 25 as the next cell");
    }

    [Fact]
    public async Task With_no_id_column_an_order_keeps_its_id_when_other_rows_change()
    {
        const string Start = "titolo;segno;quantità;prezzo\n";
        const string Row = "lajatico;A;100;48,20\n";

        var before = Exports.Parse((await CheckAsync(Start + Row + Row)).Output);
        var after = Exports.Parse((await CheckAsync($"{Start}lajatico;V;1;49\n{Lajatico};compra;100;48,2")).Output);

        Assert.Equal(["OK", "OK"], before.Select(row => row["result"]));
        Assert.Equal(before[0]["id"], after[1]["id"]);
        Assert.Equal(3, before.Concat(after).DistinctBy(row => row["id"]).Count());
    }

    [Fact]
    public async Task An_account_s_risk_limit_applies_to_the_orders_that_name_it()
    {
        var files = Sample.Venue with { RiskLimits = "firm,account,max_order_quantity\nBANK1,C-17,50" };
        string text = $"{Header},conto\n{Order},C-17\nA2,{Protected},buy,100,100.25,C-18";

        var (_, output, _) = await CheckAsync(text, "--sender", "MEMBER1", "--config", files.WriteTo(_folder));

        Assert.Equal(["RISK_LIMIT", "OK"], Exports.Parse(output).Select(row => row["result"]));
    }

    internal static IEnumerable<string> AsRead(string output)
    {
        string[] columns = ["isin", "side", "quantity", "price", "validity", "expiry", "account"];
        return Exports
            .Parse(output)
            .Select(row => string.Join(' ', columns.Select(name => row[name]).Where(cell => cell != "")));
    }

    private Task<(int ExitCode, string Output, string Error)> CheckAsync(string text, params string[] more) =>
        GatewayProcess.RunAsync(["check", _folder.Write("orders.csv", text), "--market-time", Wednesday, .. more]);
}
