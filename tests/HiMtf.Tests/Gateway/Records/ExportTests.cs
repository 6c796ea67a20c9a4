using System.Globalization;
using System.Net.Http.Json;
using CsvHelper;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.History;
using HiMtf.Harness;
using QuickFix.Fields;

namespace HiMtf.Tests;

/// <summary>Two days of trading, on a venue that is still running while the tests export them.</summary>
public sealed class TwoDays : IAsyncLifetime
{
    internal const string Password = "correct-horse";

    internal static string[] Formulas { get; } =
    ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\n=1", "\"=1"];

    internal TempFolder Folder { get; } = new();

    internal GatewayProcess Gateway { get; private set; }

    /// <summary>The ExecutionReports that MEMBER1 got for its first order.</summary>
    internal List<Wire> Reports { get; } = [];

    public async ValueTask InitializeAsync()
    {
        string sessions =
            $"comp_id,firm,role,tps,password_hash\nMEMBER1,BANK1,member,0,{PasswordHash.Create(Wire.Bytes(Password))}\nMEMBER2,BANK2,member,0,\nMEMBER3,BANK3,member,0,\nSPECIALIST1,SPEC,specialist,0,";
        Gateway = await GatewayProcess.StartAsync(
            (Sample.Venue with { Sessions = sessions }).WriteTo(Folder),
            Folder["data"],
            more: ["--idle", "sleep"]
        );
        await using Member one =
                await Member.LogOnAsync(new MemberOptions("MEMBER1", Gateway.Port) { Password = Password }),
            two = await Gateway.LogOnAsync("MEMBER2"),
            three = await Gateway.LogOnAsync("MEMBER3"),
            specialist = await Gateway.LogOnAsync("SPECIALIST1");

        Reports.AddRange(
            await one.ReadAsync(
                Orders.Limit("a", Protected, Buy, 100, 100).With(new Account("ACC-1"), new OrderCapacity('P'))
            )
        );
        await two.ReadAsync(Orders.Limit("b", Protected, Sell, 30, 100));
        Reports.AddRange(await one.ReadAsync(Orders.Replace("a2", "a", Protected, Buy, 80, 99.5m)));
        Reports.AddRange(await one.ReadAsync(Orders.Cancel("a3", "a2", Protected, Buy)));
        await one.ReadAsync(Orders.Limit("off", Lajatico, Buy, 1, 48.10m));

        await Gateway.MoveToAsync("2026-10-15T10:00:00");
        await specialist.ReadAsync(Orders.Quote("q", Bull, 5_000, 1.99m, 2.01m));
        await two.ReadAsync(Orders.Limit("c", Bull, Buy, 10, 2.01m));
        foreach (string formula in Formulas)
            (await three.ReadAsync(Orders.Limit(formula, Bcp, Buy, 1, 21.80m).With(new Account(formula)))).Are("35=8");
    }

    public ValueTask DisposeAsync()
    {
        Gateway?.Dispose();
        Folder.Dispose();
        return ValueTask.CompletedTask;
    }
}

public class ExportTests(TwoDays days) : IClassFixture<TwoDays>
{
    [Fact]
    public async Task The_order_record_has_a_row_for_each_event()
    {
        Assert.Equal(
            [
                "NEWO a 100  100 100  ACTI",
                "PARF a 100 100 100 70 PASV ACTI",
                "REME a2 99.5  80 50  ACTI",
                "CAME a3 99.5  80 0  INAC",
                "REMO off 48.1  1 0  INAC",
            ],
            await RowsAsync(
                "orders --firm BANK1",
                "event cl_ord_id limit_price transaction_price initial_quantity remaining_quantity passive_or_aggressive order_status"
            )
        );
        Assert.Equal(
            $"{days.Reports[0][37]} ACC-1 DEAL BUYI 2026-10-14",
            (await RowsAsync("orders", "order_id account trading_capacity buy_sell date_of_receipt"))[0]
        );
        Assert.StartsWith("2026-10-14T08:0", (await RowsAsync("orders", "date_time"))[0], StringComparison.Ordinal);
        Assert.Equal(
            ["NEWO BUYI 5000 true", "NEWO SELL 5000 true", "PARF SELL 4990 true"],
            await RowsAsync("orders --firm SPEC", "event buy_sell remaining_quantity liquidity_provision")
        );
    }

    [Fact]
    public async Task A_trade_is_one_row_with_both_sides() =>
        Assert.Equal(
            [$"{Protected} 100 30 sell BANK1 a BANK2 b", $"{Bull} 2.01 10 buy BANK2 c SPEC q"],
            await RowsAsync("trades", "isin price quantity aggressor buyer buy_cl_ord_id seller sell_cl_ord_id")
        );

    [Theory]
    [InlineData("trades --date 2026-10-14", "quantity", "30")]
    [InlineData("trades --from 2026-10-15", "quantity", "10")]
    [InlineData("trades --to 2026-10-13", "quantity", "")]
    [InlineData("trades --from 2026-10-14 --to 2026-10-15", "quantity", "30 10")]
    [InlineData("trades --firm spec", "quantity", "10")]
    [InlineData($"trades --instrument {Protected}", "quantity", "30")]
    [InlineData("orders --firm BANK2", "cl_ord_id", "b b c c")]
    [InlineData("orders --firm BANK2 --date 2026-10-15", "cl_ord_id", "c c")]
    [InlineData($"orders --instrument {Lajatico}", "cl_ord_id", "off")]
    [InlineData($"messages --instrument {Lajatico}", "type", "D 8")]
    [InlineData($"messages --firm SPEC --instrument {Bull}", "type", "S AI 8")]
    [InlineData($"messages --date 2026-10-14 --instrument {Bull}", "type", "")]
    [InlineData("otr --date 2026-10-15 --firm BANK2", "isin", Bull)]
    public async Task Filters_choose_the_rows(string arguments, string column, string expected) =>
        Assert.Equal(expected, string.Join(' ', await RowsAsync(arguments, column)));

    [Theory]
    [InlineData("--date soon")]
    [InlineData("--from 2026-10-15 --to 2026-10-14")]
    [InlineData("--date 2026-10-15 --from 2026-10-14")]
    [InlineData("--instrument LAJ")]
    public async Task A_filter_that_makes_no_sense_is_refused(string filter)
    {
        var (exitCode, output, error) = await GatewayProcess.RunAsync([
            "export",
            "orders",
            "--data",
            days.Folder["data"],
            .. filter.Split(' '),
        ]);
        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(filter.Split(' ')[0], error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Members_text_cannot_become_a_formula()
    {
        Assert.Equal(
            ["'=1+1", "'+1", "'-1", "'@SUM(A1)", " '=1", "\t'=1", "a;'=1", "a\n'=1", "\"'=1"],
            await RowsAsync("orders --firm BANK3", "cl_ord_id")
        );

        // However a spreadsheet splits the lines, no cell starts as a formula.
        foreach (string record in (string[])["orders", "messages"])
            Assert.DoesNotMatch("[,;\t\r\n][ \"]*[-=+@]", await ExportAsync(record));
    }

    [Fact]
    public async Task The_messages_are_those_on_the_wire_less_the_password()
    {
        var messages = (await RowsAsync("messages --firm BANK1", "message")).ConvertAll(text => new Wire(text));
        Assert.Equal("35=A|553=MEMBER1|554=*", messages[0].Show(35, 553, 554));
        Assert.DoesNotContain(TwoDays.Password, await ExportAsync("messages"), StringComparison.Ordinal);
        Assert.Equal(
            days.Reports.Select(report => report.Fields.Order()),
            messages.Where(message => message.Type == "8").Take(4).Select(report => report.Fields.Order())
        );
    }

    [Theory]
    [InlineData("--firm", "BANK9", "--firm: the journal has no firm BANK9")]
    [InlineData("--instrument", "US0378331005", "--instrument: the journal has no instrument US0378331005")]
    public async Task An_empty_record_says_so_if_its_subject_is_unknown(string option, string value, string warning)
    {
        var (exitCode, output, error) = await GatewayProcess.RunAsync(
            "export",
            "trades",
            option,
            value,
            "--data",
            days.Folder["data"]
        );
        Assert.Equal((0, 1, $"{warning}, so the record is empty\n"), (exitCode, output.Count('\n'), error));
    }

    [Fact]
    public async Task The_built_program_writes_the_same_to_its_standard_output() =>
        Assert.Equal(
            (0, await ExportAsync("orders")),
            await GatewayProcess.RunAsync(GatewayProcess.Command("export", "orders", "--data", days.Folder["data"]))
        );

    [Fact]
    public async Task The_admin_API_tells_an_order_s_whole_life()
    {
        var life = await days.Gateway.Admin.GetFromJsonAsync<OrderLife>($"/api/orders/{days.Reports[0][37]}");
        Assert.True(life.IsComplete);
        Assert.Equal(
            ["in request", "out new", "out trade", "in request", "out replaced", "in request", "out cancelled"],
            life.Messages.Select(message => $"{message.Direction} {message.Event}")
        );
        life.Messages.Select(message => new Wire(message.Fix))
            .Are("35=D|11=a", "150=0", "150=F|32=30", "35=G|11=a2", "150=5", "35=F|11=a3", "150=4");
    }

    private async Task<string> ExportAsync(string arguments)
    {
        var (exitCode, output, error) = await GatewayProcess.RunAsync([
            "export",
            .. arguments.Split(' '),
            "--data",
            days.Folder["data"],
        ]);
        Assert.Equal((0, ""), (exitCode, error));
        return output;
    }

    private async Task<List<string>> RowsAsync(string arguments, string columns)
    {
        using var csv = new CsvReader(
            new StringReader(await ExportAsync(arguments)),
            new CsvHelper.Configuration.CsvConfiguration(CultureInfo.InvariantCulture)
            {
                DetectColumnCountChanges = true,
            }
        );
        return
        [
            .. csv.GetRecords<dynamic>()
                .Cast<IDictionary<string, object>>()
                .Select(row => string.Join(' ', columns.Split(' ').Select(column => row[column]))),
        ];
    }
}
