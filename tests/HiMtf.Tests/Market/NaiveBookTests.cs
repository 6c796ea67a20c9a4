namespace HiMtf.Tests;

public class NaiveBookTests
{
    // Prices move in steps of this many cents. The small steps never reach Limit 2, and the large ones often do.
    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(2, 1, true)]
    [InlineData(3, 70, true)]
    [InlineData(4, 90, true)]
    [InlineData(5, 90, false)]
    public void The_market_gives_the_events_of_a_naive_one(int seed, int stepCents, bool hasSpecialist)
    {
        var random = new Random(seed);
        using var venue = new TestVenue("2026-10-14T09:40");
        var members = ((string[])["MEMBER1", "MEMBER2", NaiveBook.Specialist]).ToDictionary(id => id, id => venue.LogOn(id));
        var model = new NaiveBook(100, limit2: 0.05m);
        HashSet<string> seen = [];
        for (int step = 0; step < 2_500; step++)
        {
            int choice = random.Next(20);
            if (choice < 2)
                Wait(venue.View(Protected).Phase == "halted" ? random.Next(100_000, 130_000) : random.Next(1, 700));
            else if (choice < 5 && hasSpecialist)
                Quote(members[NaiveBook.Specialist], NextPrice(Buy));
            else
                Request(model.Orders is { Count: > 0 } orders && choice < 10 ? orders[random.Next(orders.Count)] : null);

            foreach (var (id, member) in members)
            {
                var messages = member.Read();
                Assert.Equal(model.Events.Where(e => e.Session == id).Select(e => e.Event), messages.Select(NaiveBook.Describe));
                seen.UnionWith(messages.SelectMany(message => (string[])[message.Type, message.Code]));
            }

            model.Events.Clear();
        }

        Assert.Equal((hasSpecialist, stepCents > 1, model.DynamicPrice), (seen.Contains("R"), seen.Contains("HALTED"), venue.View(Protected).DynamicPrice));
        Assert.InRange(venue.State.Market.Trades.Count, 150, int.MaxValue);

        decimal NextPrice(char side) => 100 + (random.Next(-12, 7) * stepCents * (side == Buy ? 0.01m : -0.01m));

        void Wait(int milliseconds)
        {
            venue.Clock.Advance(TimeSpan.FromMilliseconds(milliseconds));
            model.Wait(milliseconds);
        }

        void Quote(TestMember specialist, decimal price)
        {
            decimal? bid = random.Next(6) == 0 ? null : price, offer = random.Next(6) == 0 ? null : price + (random.Next(1, 4) * stepCents * 0.01m);
            bool asksForRfe = random.Next(2) == 0;
            specialist.Send("S", $"117={specialist.NextId()}|537={(asksForRfe ? 2 : 1)}|55={Protected}|{(bid is null ? "" : $"132={bid}|134=20|")}{(offer is null ? "" : $"133={offer}|135=20|")}");
            model.Quote(specialist.LastId, bid, offer, 20, asksForRfe);
        }

        void Request(NaiveBook.Entry target)
        {
            string session = target?.Session ?? $"MEMBER{random.Next(1, 3)}";
            var (member, side, quantity, validity) = (members[session], target?.Side ?? "12"[random.Next(2)], random.Next(1, 30), "000134"[random.Next(6)]);
            decimal price = target is not null && random.Next(2) == 0 ? target.Price : NextPrice(side);
            if (target is null)
            {
                member.Send("D", member.OrderFields(Protected, side, quantity, price, $"59={validity}|"));
                model.Enter(session, member.LastId, side, quantity, price, validity);
            }
            else if (random.Next(2) == 0)
            {
                member.Send("G", member.OrderFields(Protected, side, quantity, price, $"41={target.Id}|"));
                model.Replace(target, member.LastId, quantity, price);
            }
            else
            {
                member.Send("F", $"11={member.NextId()}|41={target.Id}|55={Protected}|54={side}|60={member.Now}|");
                model.Cancel(target, member.LastId);
            }
        }
    }
}
