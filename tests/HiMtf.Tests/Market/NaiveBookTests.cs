namespace HiMtf.Tests;

public class NaiveBookTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_book_gives_the_events_of_a_naive_one(int seed)
    {
        var random = new Random(seed);
        using var venue = new TestVenue();
        var members = ((string[])["MEMBER1", "MEMBER2"]).ToDictionary(id => id, id => venue.LogOn(id));
        var model = new NaiveBook();
        for (int step = 0; step < 2_500; step++)
        {
            var target = model.Live.Count > 0 && random.Next(3) == 0 ? model.Live[random.Next(model.Live.Count)] : null;
            string session = target?.Session ?? $"MEMBER{random.Next(1, 3)}";
            var (member, side) = (members[session], target?.Side ?? "12"[random.Next(2)]);
            long quantity = random.Next(1, 30);
            decimal price = target is not null && random.Next(2) == 0 ? target.Price : 100 + (random.Next(-6 * seed, 4) * (side == Buy ? 0.01m : -0.01m));
            char validity = "000134"[random.Next(6)];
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

            foreach (var (id, each) in members)
                Assert.Equal(model.Events.Where(e => e.Session == id).Select(e => e.Event), each.Read().Select(NaiveBook.Describe));
            model.Events.Clear();
        }

        Assert.InRange(venue.State.Market.Trades.Count, 200, int.MaxValue);
    }
}
