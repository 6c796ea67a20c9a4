using HiMtf.Market.Commands;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

public sealed class OrderToTradeRatioTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist;
    private readonly TestMember _one;
    private readonly TestMember _two;

    public OrderToTradeRatioTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Each_kind_of_request_has_its_weight_in_the_ratio()
    {
        (string Firm, Action Do, int Weight)[] steps =
        [
            ("BANK1", () => _one.Order(Protected, Buy, 10, 90), 1),
            ("BANK1", () => _one.Replace("o1", Protected, Buy, 5, 90), 2),
            ("BANK1", () => _one.Cancel("o2", Protected, Buy), 1),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 90, "59=3|"), 2),
            ("BANK1", () => _one.Order(Protected, Buy, 1, "90.001"), 0),
            ("SPEC", () => _specialist.Quote(Protected, 99, 100), 2),
            ("SPEC", () => _specialist.Quote(Protected, 99, 101), 4),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 101, "59=4|"), 1),
            ("SPEC", () => _specialist.Ask("Z", "117=z|298=4|"), 2),
            ("SPEC", () => _specialist.Quote(Protected, 99, null), 1),
            ("SPEC", () => _venue.Execute(new SuspendFirm("SPEC", true)), 0),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 90), 1),
            ("BANK1", () => _venue.MoveTo("2026-10-14T18:00"), 0),
        ];
        Assert.Equal(
            steps.Select(step => (long)step.Weight),
            steps.Select(step =>
            {
                long before = ActivityOf(step.Firm).Orders;
                step.Do();
                return ActivityOf(step.Firm).Orders - before;
            })
        );
    }

    [Fact]
    public void A_breach_is_notified_at_the_close_and_nothing_is_rejected_for_it()
    {
        _two.Validates = false;
        for (int i = 0; i < 50_000; i++)
        {
            _two.Send("D", _two.OrderFields(Protected, Buy, 1, 90, "59=3|"));
            if (i % 1_000 == 999)
            {
                _venue.Settle();
                Assert.DoesNotContain("150=8", Wire.Text(_two.Link.Read()), StringComparison.Ordinal);
            }
        }

        _two.Validates = true;
        _venue.MoveTo("2026-10-15T10:00");
        _two.Read()
            .Are(
                $"35=B|58=OTR: on 2026-10-14 the order-to-trade ratio in {Protected} was 99999 by number (limit 4000) and 99999 by volume (limit 20000000)."
            );
        _one.Order(Bull, Buy, 7, 1).Are("150=0");

        Assert.Equal(
            [
                $"2026-10-14,BANK2,{Protected},member,100000,0,100000,0,99999,99999,4000,20000000,100000,yes",
                $"2026-10-15,BANK1,{Bull},member,1,0,7,0,0,6,4000,20000000,100000,no",
            ],
            Exports.TextOf(_venue.Disk, "otr").Split('\n')[1..^1]
        );
    }

    private Activity ActivityOf(string firm) =>
        _venue
            .State.Market.Registry.FindInstrument(Protected)
            .Activities.Items.ToArray()
            .FirstOrDefault(activity => activity.Firm == _venue.State.Market.Registry.FindFirm(firm).Index);
}
