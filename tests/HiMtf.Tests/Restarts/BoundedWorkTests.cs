using HiMtf.Engine.Control;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>Work follows the size of the change, and what a member can hold is bounded.</summary>
public sealed class BoundedWorkTests : PromiseFixture
{
    private const int Many = 3_000;

    [Theory]
    [InlineData("suspension")]
    [InlineData("own suspension")]
    [InlineData("restriction")]
    [InlineData("collar")]
    [InlineData("risk breach")]
    [InlineData("disconnect")]
    [InlineData("expire time")]
    public void Many_orders_go_in_steps_and_trade_nothing_meanwhile_even_across_a_crash(string cause)
    {
        Start(
            WithLimits("firm,max_order_quantity,on_breach\nBANK1,10,cancel") with
            {
                Sessions =
                    "comp_id,firm,role,tps,cancel_on_disconnect,disconnect_grace_ms\n"
                    + $"MEMBER1,BANK1,member,0,{(cause == "disconnect" ? "yes,0" : "no,")}\nMEMBER2,BANK2,member,0,no,",
            }
        );
        Rest(One, Many, price: 99, "59=6|126=20261014-09:00:00|");
        One.Order(Protected, Buy, 1, 104, "59=6|126=20261014-09:00:00|");
        var orders = Market.State.Market.Registry.FindSession("MEMBER1");

        Cause(cause);
        while (orders.Orders.Count > Many)
            Market.Venue.PollAll();
        Two.Send("D", Two.OrderFields(Bull, Sell, 1, 2));
        while (Two.Link.BytesToMember == 0)
            Market.Venue.PollAll();
        Assert.InRange(orders.Orders.Count, Many / 2, Many);

        // The best bid is the last that the walk would reach.
        Market.Dispose();
        Market.Recover("2026-10-14T11:00:01");
        _ = Market.Control.StartAsync(Market.Files.Load());
        var seller = Market.Connect("MEMBER2");
        seller.Send("A", "98=0|108=0|141=Y|");
        seller.Send(
            "D",
            seller
                .OrderFields(Protected, Sell, 1, cause == "collar" ? 60 : 99, "59=4|")
                .Replace("11=", "11=x", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(seller.Read(), report => report[150] == "F");
        Assert.Equal(0, Market.State.Market.Registry.FindSession("MEMBER1").Orders.Count);
        Verifier.Run(Market.Disk);
    }

    [Fact]
    public void An_order_that_awaits_its_sweep_is_neither_traded_nor_replaced()
    {
        Start(WithLimits("firm,account,max_order_quantity,on_breach\nBANK1,A,10,cancel"));
        Rest(One, Many, price: 99, "1=A|");
        One.Order(Protected, Buy, 1, 100, "1=A|");
        One.Order(Protected, Buy, 1, 98, "1=A|");
        string late = One.LastId;
        One.Order(Protected, Buy, 1, 100, "1=B|");
        string spared = One.LastId;

        One.Send("D", One.OrderFields(Protected, Buy, 11, 99, "1=A|"));
        One.Send("G", One.OrderFields(Protected, Buy, 1, 98, $"41={late}|1=B|"));
        Two.Send("D", Two.OrderFields(Protected, Sell, 2, 100));

        var reports = One.Read();
        Assert.Equal(spared, reports.Single(report => report[150] == "F")[11]);
        Assert.Equal("TOO_LATE", reports.Single(report => report.Type == "9").Code);
        Assert.Equal(Many + 2, reports.Count(report => report[150] == "4"));
        Assert.InRange(reports.FindIndex(report => report[150] == "F"), 0, Many / 2);
        Verifier.Run(Market.Disk);
    }

    [Fact]
    public void The_breach_of_an_empty_account_looks_at_no_other_account_s_orders()
    {
        Start(WithLimits("firm,account,max_order_quantity,on_breach\nBANK1,EMPTY,10,cancel"));
        Rest(One, Many, price: 99, "1=FULL|");

        Assert.Contains(One.Order(Protected, Buy, 11, 99, "1=EMPTY|"), report => report.Code == "RISK_LIMIT");
        Assert.Equal(0, Market.State.Market.Sweeps.Queued);
    }

    [Fact]
    public void A_firm_s_change_of_one_limit_costs_the_same_whatever_other_firms_have()
    {
        long alone = BytesAllocatedForOneLimit(others: 1);
        Market.Dispose();
        Assert.InRange(BytesAllocatedForOneLimit(others: 5_000), 0, 2 * alone);
    }

    [Fact]
    public void A_reload_of_one_row_costs_the_core_and_the_journal_one_row()
    {
        var rows = Enumerable
            .Range(100, 5_000)
            .Select(number => $"{IsinOf(number)},C{number},hi-cert,{number},1,BULL,,,SPEC,");
        var files = Sample.Venue with { Instruments = string.Join('\n', [Sample.Venue.Instruments, .. rows]) };
        Start(files);
        Reload(files with { RiskLimits = "firm,max_open_orders\nBANK1,7" });
        var edited = files with
        {
            RiskLimits = "firm,max_open_orders\nBANK1,1",
            Instruments = files.Instruments.Replace("21.80", "22", StringComparison.Ordinal),
        };
        long position = Market.CommittedPosition;

        var answer = Market.Control.ReloadAsync(edited.Load(), Tester);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Empty(Market.Await(answer).Faults);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Assert.InRange(Market.CommittedPosition - position, 1, 4_096);
        One.Order(Bcp, Buy, 1, 22);
        Assert.Equal("RISK_LIMIT", One.Order(Bcp, Buy, 1, 22)[0].Code);
        string hash = Snapshots.HashOf(Market.State);
        Market.Dispose();
        Market.Recover(Wednesday);
        Assert.Equal(hash, Snapshots.HashOf(Market.State));
    }

    [Fact]
    public void Only_the_settings_that_are_known_to_reach_an_instrument_s_rules_do_so()
    {
        var rulebook = Sample.Venue.Load().Rulebook;
        foreach (var setting in typeof(MarketSettings).GetProperties().Where(each => each.PropertyType != typeof(bool)))
        {
            var edited = rulebook.Settings with { };
            setting.SetValue(edited, Convert.ChangeType(3, setting.PropertyType, null));

            bool areSame = RulesUnder(rulebook.Settings).SequenceEqual(RulesUnder(edited));
            Assert.Equal(
                (setting.Name, areSame),
                (setting.Name, InstrumentRules.AreSameUnder(rulebook.Settings, edited))
            );
        }

        IEnumerable<string> RulesUnder(MarketSettings settings) =>
            from listing in rulebook.Listings
            let day = new TradingDay(rulebook with { Settings = settings }, new DateOnly(2026, 10, 14))
            let rules = new InstrumentRules(listing, new() { Reference = Price.From(10) }, day)
            from property in typeof(InstrumentRules).GetProperties()
            select $"{property.GetValue(rules)}";
    }

    [Fact]
    public void A_reload_is_answered_while_a_firm_keeps_adding_limits()
    {
        Start();
        Rest(One, Many, price: 99);

        _ = Market.Control.MakeAsync(LimitOn("BANK1", "first"), Tester);
        var reload = Market.Control.ReloadAsync(WithLimits("firm,max_open_orders\nBANK2,7").Load(), Tester);
        for (int account = 0; account < 50; account++)
        {
            _ = Market.Control.MakeAsync(LimitOn("BANK1", $"{account}"), Tester);
            Market.Venue.PollAll();
        }

        Assert.True(reload.IsCompleted);
    }

    [Fact]
    public void A_restart_reads_the_day_s_orders_once_for_all_its_new_limits()
    {
        Start();
        Rest(One, Many, price: 99, "1=7|");
        Two.Order(Protected, Sell, 5, 99);
        for (int account = 0; account < 20; account++)
            Execute(LimitOn("BANK1", $"{account}"));
        string hash = Snapshots.HashOf(Market.State);

        using var state = new VenueState();
        state.Market.RiskLedger.PutsOffCounts = true;
        using var reader = new JournalReader(Market.Disk);
        while (state.Position < Market.CommittedPosition)
            state.Apply(reader.Read(state.Position));
        Assert.All(state.Market.Risk.Scopes, scope => Assert.Equal(0, scope.Figures.OpenOrders));
        Restart.CatchUp(state, Market.Disk, state.Position);
        Assert.Equal(hash, Snapshots.HashOf(state));
    }

    [Fact]
    public void ClOrdIDs_that_an_order_gave_up_on_earlier_days_do_not_fill_today()
    {
        Start(Sample.Venue with { Json = """{ "market": { "maxOrdersPerDay": 100 } }""" });
        One.Order(Aim, Buy, 500, 3, "59=6|432=20261023|");
        foreach (int day in (int[])[15, 16, 19, 20])
        {
            for (int count = 0; count < 30; count++)
                Assert.Equal("5", One.Replace(One.LastId, Aim, Buy, 500, 3, "59=6|432=20261023|").Single()[150]);
            Market.MoveTo($"2026-10-{day}T10:00:00");
        }

        Assert.Equal("0", One.Order(Aim, Buy, 500, 3).Single()[150]);
        Assert.Equal("DUPLICATE_ORDER", One.Ask("D", $"11=o2|55={Aim}|54=1|{Now}38=500|40=2|44=3|").Single().Code);
    }

    [Fact]
    public void A_session_cannot_fill_the_journal_with_long_messages()
    {
        Start();
        var feed = Market.LogOn("FEED1");
        for (int count = 0; count < 200; count++)
            feed.Send("D", feed.OrderFields(Protected, Buy, 1, 99, $"58={new string('x', 60_000)}|"));

        Market.Wait(3_000);
        Assert.InRange(Market.CommittedPosition, 60_000, 10 << 20);
    }

    [Fact]
    public void A_stop_does_not_wait_for_a_member_that_reads_slowly()
    {
        Start();
        Rest(One, Many, price: 99);
        One.Link.Capacity = 1_000;
        One.Send("2", "7=1|16=0|");
        Market.Settle();

        var stop = Market.Control.StopAsync();
        for (int second = 0; second < 10; second++)
        {
            One.Link.Read();
            Market.Wait(1_000);
        }

        Assert.True(stop.IsCompleted);
    }

    [Fact]
    public void A_snapshot_that_fails_leaves_no_file()
    {
        Start(segmentBytes: 4_000);
        Rest(One, Many, price: 99);
        var files = Market.Disk.List();
        int writesLeft = 3;
        Market.Disk.BeforeChange = change => DiskFault.ThrowIf(change == "write" && --writesLeft < 0);

        Assert.Throws<IOException>(() => Snapshots.TakeNext(Market.Disk));
        Assert.Equal(files, Market.Disk.List());
    }

    [Fact]
    public async Task Background_work_gives_way_by_a_call_that_musl_has_too()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has the policy.");
        string status = await Task.Factory.StartNew(
            GiveWay,
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        const int PolicyField = 38;
        Assert.Equal("5", status[(status.LastIndexOf(')') + 2)..].Split(' ')[PolicyField]);
        Assert.DoesNotContain(
            "sched_setscheduler",
            await File.ReadAllTextAsync(typeof(IdleThread).Assembly.Location),
            StringComparison.Ordinal
        );

        static string GiveWay()
        {
            IdleThread.GiveWay();
            return File.ReadAllText("/proc/thread-self/stat");
        }
    }

    private static SetRiskLimits LimitOn(string firm, string account, decimal value = 1_000_000) =>
        new(new RiskScopeName(firm, Account: account), new() { [RiskMeasure.MaxOpenOrders] = value });

    private static void Rest(TestMember member, int count, decimal price, string more = "")
    {
        member.Validates = false;
        for (int i = 0; i < count; i++)
            member.Send("D", member.OrderFields(Protected, Buy, 1, price, more));
        Assert.Equal(count, member.Read().Count(report => report[150] == "0"));
    }

    private void Cause(string cause)
    {
        if (cause == "risk breach")
            One.Send("D", One.OrderFields(Protected, Buy, 11, 99));
        else if (cause == "disconnect")
            One.Link.Drop();
        else if (cause == "expire time")
            _ = Market.Control.MakeAsync(new MoveClock(Us("2026-10-14T11:00:00")), Tester);
        else
            _ = Market.Control.MakeAsync(CommandFor(cause), Tester);

        static Command CommandFor(string cause) =>
            cause switch
            {
                "restriction" => new SetRiskLimits(new RiskScopeName("BANK1"), [], [Protected]),
                "collar" => new SetReferencePrice(Protected, 60),
                _ => new SuspendFirm("BANK1", IsSuspended: true, IsByFirm: cause == "own suspension"),
            };
    }

    private long BytesAllocatedForOneLimit(int others)
    {
        var rows = Enumerable.Range(0, others).Select(account => $"BANK2,{account},5");
        Start(WithLimits(string.Join('\n', ["firm,account,max_open_orders", .. rows])));
        Execute(LimitOn("BANK1", "A", 1));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Execute(LimitOn("BANK1", "A", 2));
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
