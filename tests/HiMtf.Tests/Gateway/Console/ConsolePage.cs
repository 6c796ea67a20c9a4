using System.Collections.Concurrent;
using PuppeteerSharp;

namespace HiMtf.Tests;

/// <summary>The console in a real browser, and what a person does with it.</summary>
internal sealed class ConsolePage(IBrowser browser, IPage page) : IAsyncDisposable
{
    public IPage Page => page;
    public ConcurrentQueue<string> Errors { get; } = [];
    public ConcurrentQueue<string> Requests { get; } = [];

    // No name resolves, so the browser can reach nothing but the gateway. Its sandbox will not start as root.
    public static async Task<ConsolePage> OpenAsync(
        GatewayProcess gateway,
        string fragment = $"token={GatewayProcess.Token}"
    )
    {
        int patienceMs = (int)GatewayProcess.Patience.TotalMilliseconds;
        var browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Repository.Tool("chromium"),
                Timeout = patienceMs,
                DefaultViewport = new ViewPortOptions { Width = 1400, Height = 900 },
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--no-proxy-server",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
                ],
            }
        );
        var console = new ConsolePage(browser, await browser.NewPageAsync());
        console.Page.DefaultTimeout = patienceMs;
        console.Page.PageError += (_, error) => console.Errors.Enqueue(error.Message);
        console.Page.Request += (_, sent) => console.Requests.Enqueue(sent.Request.Url);
        await console.Page.GoToAsync($"{gateway.Admin.BaseAddress}#{fragment}");
        return console;
    }

    /// <summary>Waits for some text in a part of the page, and returns all of that part's text.</summary>
    public async Task<string> SeeAsync(string selector, string text)
    {
        const string Find =
            "(selector, text) => { const all = document.querySelector(selector)?.textContent; return all?.includes(text) && all; }";
        try
        {
            var options = new WaitForFunctionOptions { PollingInterval = 50 };
            return await (await page.WaitForFunctionAsync(Find, options, selector, text)).JsonValueAsync<string>();
        }
        catch (WaitTaskTimeoutException)
        {
            string shown = await page.EvaluateExpressionAsync<string>("document.body.innerText");
            throw new TimeoutException($"{selector} never showed '{text}'. {string.Concat(Errors)}\n{shown}");
        }
    }

    // By the element, since a strip of new alerts can move the page between looking and clicking.
    public async Task ClickAsync(string selector) =>
        await (await page.WaitForSelectorAsync(selector)).EvaluateFunctionAsync("element => element.click()");

    public Task PressAsync(string label) => ClickAsync($"[aria-label='{label}']");

    public Task GoToAsync(string fragment) =>
        page.EvaluateFunctionAsync("fragment => location.hash = fragment", fragment);

    /// <param name="place">"dialog[open]" or "#tools".</param>
    public async Task TypeAsync(string name, string text, string place = "dialog[open]")
    {
        var input = await page.WaitForSelectorAsync($"{place} [name={name}]");
        if (await input.EvaluateFunctionAsync<bool>("input => input.matches('select')"))
        {
            await input.SelectAsync(text);
            return;
        }

        // With real keys, which a page can swallow.
        await input.EvaluateFunctionAsync("input => { input.focus(); input.select(); }");
        await page.Keyboard.TypeAsync(text);
    }

    public Task PreviewAsync() => ClickAsync("dialog form:not([aria-busy=true]) #show-preview");

    public Task SubmitAsync() => ClickAsync("dialog form:not([aria-busy=true]) #confirm");

    /// <summary>Gives a reason, once the preview has come, and makes the change.</summary>
    public async Task ConfirmAsync()
    {
        await page.WaitForSelectorAsync("#confirm");
        await TypeAsync("reason", "a test");
        await page.EvaluateExpressionAsync("document.querySelector('[name=checked]')?.click()");
        await SubmitAsync();
        await page.WaitForFunctionAsync("() => !dialog.open || dialog.querySelector('h1').textContent === 'Done'");
        await page.EvaluateExpressionAsync("dialog.close()");
    }

    public Task<string> TextAsync(string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    /// <summary>Waits until the page has been drawn twice more, so that it has all that happened before.</summary>
    public async Task AwaitRefreshAsync()
    {
        for (int drawn = 0; drawn < 2; drawn++)
        {
            string asOf = await page.EvaluateExpressionAsync<string>("view.dataset.asOf");
            await page.WaitForFunctionAsync("asOf => view.dataset.asOf !== asOf", asOf);
        }
    }

    /// <summary>Asserts that the Tab key reaches every control of the page, and that each has a name.</summary>
    public async Task AssertKeyboardReachesAllAsync()
    {
        int controls = await page.EvaluateFunctionAsync<int>(
            """
            () => {
              window.unreached = new Set([...document.querySelectorAll('a, button, input, select')].filter(each => each.checkVisibility()));
              addEventListener('focusin', ({ target }) => (target.ariaLabel || target.textContent) && unreached.delete(target));
              document.activeElement.blur();
              document.querySelector('.brand').focus();
              return unreached.size;
            }
            """
        );
        for (int presses = 0; presses < controls + 10; presses++)
            await page.Keyboard.PressAsync("Tab");
        Assert.Empty(
            await page.EvaluateExpressionAsync<string[]>(
                "[...unreached].filter(each => each.checkVisibility()).map(each => each.outerHTML)"
            )
        );
    }

    public async Task ActAsync(string label, params (string Name, string Text)[] fields)
    {
        await PressAsync(label);
        foreach (var (name, text) in fields)
            await TypeAsync(name, text);
        if (fields.Length > 0)
            await PreviewAsync();
        await ConfirmAsync();
    }

    /// <summary>
    /// Asserts that a window 420 pixels wide shows the page with no word broken and nothing off its edge. It also saves
    /// the page, narrow and wide, if SCREENSHOTS names a folder.
    /// </summary>
    public async Task LookAsync(string name)
    {
        const string FindFaults = """
            () => {
              const faults = [...document.querySelectorAll('html, section, dialog[open]')]
                .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => `too wide: ${box.textContent.slice(0, 40)}`);
              const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
              for (let text; (text = texts.nextNode()); ) {
                for (const word of text.data.matchAll(/\b[A-Za-z0-9]{3,14}\b/g)) {
                  const range = new Range();
                  range.setStart(text, word.index);
                  range.setEnd(text, word.index + word[0].length);
                  if (range.getClientRects().length > 1 && !text.parentElement.closest('.fix')) faults.push(`broken: ${word[0]}`);
                }
              }
              return faults;
            }
            """;
        foreach (int width in (int[])[420, 1400])
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
            if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { } folder)
                await page.ScreenshotAsync(
                    Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}-{width}.png"),
                    new ScreenshotOptions { FullPage = await page.QuerySelectorAsync("dialog[open]") is null }
                );
            Assert.Empty(await page.EvaluateFunctionAsync<string[]>(FindFaults));
        }
    }

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
