using System.Text;
using HiMtf.Gateway.Records;
using HiMtf.Harness;

namespace HiMtf.Tests;

public class MessageTextTests
{
    [Fact]
    public async Task A_bar_in_a_ClOrdID_stays_text_in_the_record()
    {
        using var data = new DataFolder();
        using var gateway = await data.StartAsync();
        await using var member = await gateway.LogOnAsync("MEMBER1");
        await member.AskAsync(Orders.Limit("A|44=1", Protected, Buy, 1, 99));

        var rows = Exports.Parse((await data.RunAsync("export", "messages")).Output);

        var messages = rows.Where(row => row["session"] == "MEMBER1" && row["type"] is "D" or "8")
            .Select(row => new Wire(row["message"]));
        messages.Are(@"11=A\x7C44=1|44=99", @"11=A\x7C44=1|44=99");
    }

    [Theory]
    [InlineData("354=6^355=a^44=1^58=b^", @"354=6|355=a\x0144=1|58=b|")]
    [InlineData("354=99^355=a^58=b^", "354=99|355=a|58=b|")]
    [InlineData(@"58=C:\temp \x7C^", @"58=C:\temp \x5Cx7C|")]
    public void Only_what_could_pass_for_the_end_of_a_field_is_escaped(string message, string text) =>
        Assert.Equal(text, MessageText.Of(Encoding.Latin1.GetBytes(message.Replace('^', '\u0001'))));
}
