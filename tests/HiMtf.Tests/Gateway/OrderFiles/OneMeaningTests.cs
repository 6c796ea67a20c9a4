namespace HiMtf.Tests;

/// <summary>An order file says one thing, or is refused.</summary>
public sealed class OneMeaningTests : IDisposable
{
    private const string Header = "id;isin;side;quantity;price";
    private const string Order = $"A1;{Protected};sell;100;100,25";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("OrderType", "STP")]
    [InlineData("Tipo ordine", "PCO")]
    [InlineData("Tipo", "LIT")]
    [InlineData("Modalità", "STP LMT")]
    [InlineData("Note", "mettere stop loss a 96")]
    public async Task Another_price_type_is_a_fault(string heading, string cell) =>
        await AssertRefusedAsync($"{Header};{heading}\n{Order};{cell}", $"'{cell}' is not a limit order");

    [Theory]
    [InlineData("Expiry", "20261030-16:30:00", "is UTC in FIX")]
    [InlineData("Stop Price", "96", "asks for a stop")]
    [InlineData("StopPx(99)", "96", "asks for a stop")]
    [InlineData("AuxPrice", "96", "asks for a stop")]
    [InlineData("Prezzo di attivazione", "96", "asks for a stop")]
    [InlineData("PegOffsetValue", "-1", "asks for a price that moves")]
    [InlineData("AllOrNone", "TRUE", "asks for all or none")]
    [InlineData("Esecuzione parziale", "No", "asks for all or none")]
    [InlineData("Q.tà minima", "50", "asks for a minimum quantity")]
    [InlineData("MINQTY", "50", "asks for a minimum quantity")]
    [InlineData("DisplaySize", "10", "asks for a part to be hidden")]
    [InlineData("Quantità visibile", "10", "asks for a part to be hidden")]
    [InlineData("OrigClOrdID", "A0", "asks for a cancel")]
    [InlineData("MsgType", "F", "other than a new order")]
    [InlineData("GoodAfterTime", "20261014 15:00:00", "asks for a later start")]
    [InlineData("Valido dal", "15/10/2026", "asks for a later start")]
    [InlineData("OCAGroup", "7", "asks for a link")]
    [InlineData("Condizione", "ultimo > 101", "asks for a condition")]
    [InlineData("ExecInst", "0", "asks for a way of execution")]
    [InlineData("Transmit", "FALSE", "held back")]
    [InlineData("Currency", "USD", "another currency")]
    [InlineData("Mercato", "EuroTLX", "another venue")]
    [InlineData("OrdType(40)", "3", "another price type")]
    [InlineData("59", "3", "asks for a validity")]
    [InlineData("Operazione", "Revoca", "Operazione says 'Revoca'")]
    [InlineData("Azione", "Modifica", "is not a new order")]
    [InlineData("Azione", "Acquisto", "is a side")]
    [InlineData("Prezzo lim.", "99,50", "asks for a second limit")]
    [InlineData("Istruzioni", "solo in asta", "asks for a way of execution")]
    [InlineData("Termine", "Fino a revoca", "is a validity")]
    public async Task An_instruction_under_any_heading_is_a_fault(string heading, string cell, string fault) =>
        await AssertRefusedAsync($"{Header};{heading}\n{Order};{cell}", fault);

    [Theory]
    [InlineData("Stop Price;AllOrNone;MinQty;DisplaySize;OCAGroup", "0,00;FALSE;;100;-")]
    [InlineData("Transmit;MsgType;HandlInst;Divisa;Mercato;TimeInForce(59)", "TRUE;D;1;EUR;Hi-MTF;0")]
    [InlineData("Filiale;Data ordine;Commissione minima;Tipo cliente;Valuta", "Ancona;14/10/2026;5;P;16/10/2026")]
    [InlineData("Cliente;Prezzo di carico;Display name;Ora", "Stop & Go Srl;98;Rossi;09:15")]
    public async Task Neutral_cells_and_a_bank_s_own_columns_pass_with_a_warning(string headings, string cells)
    {
        var (exitCode, output, error) = await CheckAsync($"{Header};{headings}\n{Order};{cells}");

        Assert.True(exitCode == 0, error);
        Assert.Equal([$"{Protected} sell 100 100.25 day"], OrdinaryWritingTests.AsRead(output));
        error.Says([.. headings.Split(';').Select(heading => $"({heading}): this column is ignored")]);
    }

    [Theory]
    [InlineData("Prezzo limite", "99,50", "price says '100,25', and Prezzo limite says '99,50'")]
    [InlineData("Pezzi", "10", "Pezzi says '10'")]
    [InlineData("Segno", "A", "Segno says 'A'")]
    [InlineData("Conto;Dossier", "C-17;C17", "Dossier says 'C17'")]
    [InlineData("validity;Validità", "day;gtc", "Validità says 'gtc'")]
    [InlineData("tif;expiry;Scadenza", "gtd;2026-10-30;29/10/2026", "Scadenza says '29/10/2026'")]
    [InlineData("Titolo", "Banca Popolare Lajatico", "are not the same instrument")]
    public async Task Two_columns_for_one_term_must_agree(string headings, string cells, string fault) =>
        await AssertRefusedAsync($"{Header};{headings}\n{Order};{cells}", fault);

    [Fact]
    public async Task Of_two_columns_for_one_term_either_may_give_it()
    {
        var (_, output, error) = await CheckAsync(
            $"""
            id;isin;Operazione;Segno;quantity;Prezzo;Prezzo limite
            A1;{Protected};Vendita;V;100;100,3;100,30
            A2;{Protected};Nuovo;A;100;;99,50
            """
        );

        Assert.Equal("", error);
        Assert.Equal(
            [$"{Protected} sell 100 100.3 day", $"{Protected} buy 100 99.50 day"],
            OrdinaryWritingTests.AsRead(output)
        );
    }

    [Fact]
    public async Task Send_sends_nothing_of_a_file_that_says_two_things()
    {
        using var gateway = await GatewayProcess.StartAsync(Sample.Venue.WriteTo(_folder), _folder["data"]);
        foreach (var (heading, cell) in new[] { ("OrderType", "STP"), ("Titolo", Lajatico) })
        {
            string path = _folder.Write("orders.csv", $"{Header};{heading}\n{Order};{cell}");

            var (exitCode, output, error) = await GatewayProcess.RunAsync("send", path, "--port", $"{gateway.Port}");

            Assert.Equal((2, ""), (exitCode, output));
            error.Says($"'{cell}'");
        }
    }

    [Fact]
    public async Task A_broker_s_basket_is_read()
    {
        var (exitCode, output, error) = await CheckAsync(
            $"""
            Action,Quantity,Symbol,SecType,Exchange,Currency,TimeInForce,GoodTilDate,OrderType,LmtPrice,AuxPrice,Tag
            BUY,100,{Protected},WAR,SMART,EUR,GTD,20261014 16:30:00 Europe/Rome,LMT,100.25,,Basket
            SELL,50,{Protected},WAR,SMART,EUR,DAY,,LMT,100.30,0,Basket
            """
        );

        Assert.True(exitCode == 0, error + output);
        Assert.Equal(
            [$"{Protected} buy 100 100.25 gtd 2026-10-14 16:30:00", $"{Protected} sell 50 100.30 day"],
            OrdinaryWritingTests.AsRead(output)
        );
    }

    [Theory]
    [InlineData("account", "#N/A")]
    [InlineData("Conto", "#RIF!")]
    [InlineData("Conto", "Err:502")]
    [InlineData("Stop", "#N/A")]
    public async Task A_formula_s_error_is_no_value(string heading, string cell) =>
        await AssertRefusedAsync($"{Header};{heading}\n{Order};{cell}", $"'{cell}' is a formula's error");

    [Theory(Explicit = true)]
    [Trait("Category", "Trial")]
    [InlineData(512, true)]
    [InlineData(96, false)]
    public async Task A_million_rows_fit_in_memory_or_the_check_says_that_they_do_not(int heapMb, bool fits)
    {
        var rows = Enumerable.Range(0, 1_000_000).Select(row => $"A{row};{Protected};buy;100;100,25");
        await File.WriteAllLinesAsync(_folder["orders.csv"], rows.Prepend(Header));
        var command = GatewayProcess.Command("check", _folder["orders.csv"], "--market-time", Wednesday);
        command.Environment["DOTNET_GCHeapHardLimit"] = $"{heapMb << 20:X}";

        var (exitCode, output, error) = await GatewayProcess.RunApartAsync(command);

        Assert.Equal(fits ? (0, 1_000_001) : (2, 0), (exitCode, output.AsSpan().Count('\n')));
        Assert.Equal(!fits, error.Contains("not enough memory", StringComparison.Ordinal));
    }

    private async Task AssertRefusedAsync(string text, string fault)
    {
        var (exitCode, output, error) = await CheckAsync(text);
        Assert.Equal((2, ""), (exitCode, output));
        error.Says(fault);
    }

    private Task<(int ExitCode, string Output, string Error)> CheckAsync(string text) =>
        GatewayProcess.RunAsync("check", _folder.Write("orders.csv", text), "--show", "--market-time", Wednesday);
}
